//! The C++ class of a header.

use crate::{
    calls::{Call, Parameter},
    monitor::Monitor,
    names::Names,
};

pub(super) fn text(monitor: &Monitor) -> String {
    let (prefix, class) = (&monitor.names.prefix, &monitor.names.class);
    let mut methods: String = (monitor.calls().iter())
        .map(|call| method(monitor, call))
        .collect();
    if monitor.takes_blocks() {
        let [function, block] = ["tick_block", "block"].map(|name| monitor.names.own(name));
        let name = monitor.names.method("tick_block");
        methods += &format!(
            "
    [[nodiscard]] mstlo_status {name}(const {prefix}_row *rows, size_t count, {block} &out) noexcept
    {{
        return {function}(&c_monitor, rows, count, &out);
    }}
"
        );
    }
    if monitor.period().is_none() {
        let [name, function] =
            [Names::method, Names::own].map(|of| of(&monitor.names, "take_undefined"));
        methods +=
            &format!("\n    mstlo_status {name}() noexcept {{ return {function}(&c_monitor); }}\n");
    }
    let params = match monitor.dag.params.is_empty() {
        true => String::new(),
        false => format!(
            "    {prefix}_params &params() noexcept {{ return c_monitor.params; }}\n    \
             const {prefix}_params &params() const noexcept {{ return c_monitor.params; }}\n"
        ),
    };
    let report = monitor.report();
    format!(
        r#"#ifdef MSTLO_HAS_CLASSES
extern "C++" {{
namespace mstlo {{

/** The functions above as methods. `on_verdict` is called with a `const {prefix}_{report} &`. */
class {class} {{
public:
    {class}() noexcept {{ {prefix}_init(&c_monitor); }}
{methods}
    mstlo_status reset() noexcept {{ return {prefix}_reset(&c_monitor); }}
{params}
private:
    {prefix}_monitor c_monitor{{}};
}};

}} // namespace mstlo
}}
#endif
"#
    )
}

fn method(monitor: &Monitor, call: &Call) -> String {
    let (names, prefix) = (&monitor.names, &monitor.names.prefix);
    let (name, function) = (names.method(call.name), names.own(call.name));
    let (row, missing) = (format!("const {prefix}_row &row, "), names.own("missing"));
    let each = call.parameters.iter().map(|parameter| match parameter {
        Parameter::Time => ("Time time, ".to_owned(), ", time.ns"),
        Parameter::Row => (row.clone(), ", &row"),
        Parameter::PartialRow => (
            format!("{row}const {missing} &missing, "),
            ", &row, &missing",
        ),
        Parameter::Most => ("uint32_t most, ".to_owned(), ", most"),
    });
    let (parameters, arguments): (String, String) = each.unzip();
    let check = match call.parameters.contains(&Parameter::Time) {
        true => "        if (!time.fits) return MSTLO_TIME_OVERFLOW;\n",
        false => "",
    };
    let report = match call.is_nominal {
        true => "nominal_verdict",
        false => monitor.report(),
    };
    let must_use = if arguments.is_empty() {
        ""
    } else {
        "[[nodiscard]] "
    };
    format!(
        "
    template <class OnVerdict>
    {must_use}mstlo_status {name}({parameters}OnVerdict &&on_verdict)
    {{
{check}        return detail::call<{prefix}_{report}>(on_verdict, {function}, &c_monitor{arguments});
    }}
"
    )
}
