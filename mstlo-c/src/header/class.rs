//! The C++ class of a header.

use crate::monitor::{Call, Monitor};

pub(super) fn text(monitor: &Monitor) -> String {
    let (prefix, class) = (&monitor.names.prefix, &monitor.names.class);
    let methods: String = (monitor.calls().iter())
        .map(|call| method(monitor, call))
        .collect();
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
    let (prefix, name) = (&monitor.names.prefix, call.name);
    let (mut parameters, mut arguments, mut check) = (String::new(), String::new(), "");
    if call.takes_time {
        parameters += "Time time, ";
        arguments += ", time.ns";
        check = "        if (!time.fits) return MSTLO_TIME_OVERFLOW;\n";
    }
    if call.takes_row {
        parameters += &format!("const {prefix}_row &row, ");
        arguments += ", &row";
    }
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
{check}        return detail::call<{prefix}_{report}>(on_verdict, {prefix}_{name}, &c_monitor{arguments});
    }}
"
    )
}
