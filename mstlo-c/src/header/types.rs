//! The types of a header. `exports.rs` and `library/shell.rs` lay them out alike in Rust.

use mstlo_codegen::emit::{Field, fields};
use mstlo_spec::dag::SignalKind;

use super::enums;
use crate::{
    layout::Layout,
    monitor::Monitor,
    options::{Form, Semantics},
    states,
    text::comment,
    words::integer_type,
};

pub(super) fn text(monitor: &Monitor, layout: Layout) -> String {
    let mut parts: Vec<String> = monitor.names.states.iter().map(enums::states).collect();
    parts.extend([row(monitor), missing(monitor)]);
    parts.extend(params(monitor));
    parts.extend([
        enums::properties(monitor),
        reports(monitor),
        state(monitor, layout),
    ]);
    parts.extend(monitor.takes_blocks().then(|| block(monitor, layout)));
    parts.join("\n")
}

fn number(monitor: &Monitor) -> &'static str {
    match monitor.dag.single_precision {
        true => "float",
        false => "double",
    }
}

/// An item's own comment, and its name in the spec if C has another.
fn member_doc(doc: &str, name: &str, identifier: &str) -> String {
    match name == identifier {
        true => comment("    ", doc),
        false => comment("    ", &format!("{doc}\nThe spec calls it `{name}`.")),
    }
}

fn structure(doc: &str, name: &str, members: &str) -> String {
    let doc = comment("", doc);
    format!("{doc}typedef struct {name} {{\n{members}}} {name};\n")
}

/// A member for each field of a row. `start` gives what goes before its name.
fn signal_members(monitor: &Monitor, start: impl Fn(&Field, &str) -> String) -> String {
    let mut members = String::new();
    for (field, name) in fields(&monitor.dag).iter().zip(&monitor.names.signals) {
        let len = field.len.map(|len| format!("[{len}]")).unwrap_or_default();
        members += &format!("{} {name}{len};\n", start(field, name));
    }
    if members.is_empty() {
        members +=
            "    /** The spec has no signal, and C has no empty struct. */\n    char unused;\n";
    }
    members
}

fn row(monitor: &Monitor) -> String {
    let members = signal_members(monitor, |field, name| {
        let states = states::of_signal(&monitor.names.states, field.signal);
        let c_type = match (states, field.signal.integer) {
            (Some(states), _) => states.c_type.clone(),
            (_, Some(integer)) => integer_type(integer),
            _ if field.signal.kind == SignalKind::Bool => "bool".to_owned(),
            _ => number(monitor).to_owned(),
        };
        let doc = format!(
            "{}\n{}",
            field.signal.doc,
            field.numbering().unwrap_or_default()
        );
        format!("{}    {c_type}", member_doc(&doc, field.name, name))
    });
    let name = format!("{}_row", monitor.names.prefix);
    structure("The value of every signal at one time.", &name, &members)
}

fn missing(monitor: &Monitor) -> String {
    let members = signal_members(monitor, |_, _| "    bool".to_owned());
    let doc = "Which signals of a partial row have no sample.";
    structure(doc, &monitor.names.own("missing"), &members)
}

fn params(monitor: &Monitor) -> Option<String> {
    let mut members = String::new();
    for (param, name) in monitor.dag.params.iter().zip(&monitor.names.params) {
        let first = param.default.unwrap_or(f64::NAN);
        let doc = format!("{}\nIt starts as {first:?}.", param.doc);
        members += &member_doc(&doc, &param.name, name);
        members += &format!("    {} {name};\n", number(monitor));
    }
    let doc = "The spec's params. A row is judged with the values that they have when it comes.";
    let name = format!("{}_params", monitor.names.prefix);
    (!members.is_empty()).then(|| structure(doc, &name, &members))
}

/// What callbacks get, and the callbacks' types.
fn reports(monitor: &Monitor) -> String {
    let (prefix, number) = (&monitor.names.prefix, number(monitor));
    let report = |doc: &str, name: &str, times: &[(&str, &str)], last: &str| {
        let mut members = format!("    {prefix}_property property;\n");
        let mut methods = String::new();
        for (time, doc) in times {
            members += &format!("    /** {doc} */\n    int64_t {time}_ns;\n");
            methods += &format!(
                "    std::chrono::nanoseconds {time}() const \
                 {{ return std::chrono::nanoseconds({time}_ns); }}\n"
            );
        }
        members += &format!("{last}#ifdef MSTLO_HAS_CLASSES\n{methods}#endif\n");
        structure(doc, &format!("{prefix}_{name}"), &members)
    };
    let callback = |name: &str, report: &str| {
        format!(
            "/** Gets the caller's `user`, and a report that lasts until it returns. */\n\
             typedef void (*{prefix}_{name})(void *user, const {prefix}_{report} *report);\n"
        )
    };
    let robustness = format!(
        "    /** The robustness: above 0 the property holds, and below 0 it fails. */\n    \
         {number} value;\n"
    );
    let semantics = monitor.options.semantics;
    let value = match semantics {
        Semantics::DelayedQuantitative => robustness.clone(),
        Semantics::DelayedQualitative | Semantics::EagerQualitative => {
            "    /** Whether the property holds. */\n    bool value;\n".to_owned()
        }
        Semantics::Rosi => format!("    {prefix}_interval value;\n"),
    };
    let at_row = [(
        "time",
        "The time of the row that is judged, which may be long past.",
    )];
    let (form, name) = (monitor.options.form(), monitor.report());
    let mut parts = vec![
        match form {
            Form::Rows => report(
                "The value of one property at one row.",
                name,
                &at_row,
                &value,
            ),
            Form::Spans => report(
                "A stretch of time in which one property has one value.",
                name,
                &[
                    ("start", "Its first instant."),
                    ("end", "The first instant after it."),
                ],
                &value,
            ),
            Form::Alarms => report(
                "The beginning or the end of a violation.",
                name,
                &[
                    ("start", "The earliest instant that is known to fail."),
                    ("end", "The instant after the latest."),
                ],
                "    mstlo_alarm_kind kind;\n",
            ),
        },
        callback("callback", name),
    ];
    if form != Form::Rows {
        parts[0] += &format!("typedef {prefix}_{name} {prefix}_verdict;\n");
    }
    if semantics == Semantics::Rosi {
        let doc = "The robustness values that an instant can still end up with.";
        let ends = format!("    {number} lower;\n    {number} upper;\n");
        parts.insert(0, structure(doc, &format!("{prefix}_interval"), &ends));
        let doc = "The robustness of an open instant, if the trace ended now.";
        parts.push(report(doc, "nominal_verdict", &at_row, &robustness));
        parts.push(callback("nominal_callback", "nominal_verdict"));
    }
    parts.join("\n")
}

fn state(monitor: &Monitor, Layout { size, align, .. }: Layout) -> String {
    let prefix = &monitor.names.prefix;
    let mut members = String::new();
    if !monitor.dag.params.is_empty() {
        members += &format!(
            "    /** They may be set between rows, once {prefix}_init has run. */\n    \
             {prefix}_params params;\n"
        );
    }
    members += &format!("    MSTLO_ALIGNED({align}) unsigned char opaque[{size}];\n");
    let doc = "All of a monitor's memory. A copy made between calls is a monitor of its own.";
    structure(doc, &format!("{prefix}_monitor"), &members)
}

fn block(monitor: &Monitor, layout: Layout) -> String {
    let value = match monitor.options.semantics {
        Semantics::DelayedQualitative => "bool",
        Semantics::DelayedQuantitative => number(monitor),
        Semantics::EagerQualitative | Semantics::Rosi => unreachable!("they take no blocks"),
    };
    let (properties, size) = (monitor.dag.properties.len(), layout.block);
    let members = format!(
        "    /** How many rows were taken, which is also the index of one that was refused. */
    size_t rows;
    /** By property. */
    struct {{
        /** What those rows settled, a period apart and oldest first. They lie within this block. */
        const {value} *values;
        size_t count;
        /** The time that the first is about. */
        int64_t first_time_ns;
    }} properties[{properties}];
    unsigned char opaque[{size}];
"
    );
    let doc = "The values of many rows, and the room to compute them in. It needs no init.";
    structure(doc, &monitor.names.own("block"), &members)
}

/// Stops a compiler for another target, or one that packs structs.
pub(super) fn checks(monitor: &Monitor, layout: Layout) -> String {
    let prefix = &monitor.names.prefix;
    let (align, pointer) = (layout.align, layout.pointer_size);
    let number_size = if monitor.dag.single_precision { 4 } else { 8 };
    let params = number_size * monitor.dag.params.len() as u32;
    let size = params.next_multiple_of(align) + layout.size;
    let (number, report) = (number(monitor), monitor.report());
    let time = match monitor.options.form() {
        Form::Rows => "time_ns",
        Form::Spans | Form::Alarms => "start_ns",
    };
    let time_offset = layout.time_align.max(4);
    format!(
        "/* If one of these fails, the library is for another target, or structs are being packed. */
struct {prefix}_alignment {{ char before; {prefix}_monitor monitor; }};
MSTLO_CHECK({prefix}_is_built_for_this_target, sizeof(void *) == {pointer} && sizeof({number}) == {number_size});
MSTLO_CHECK({prefix}_has_the_size_of_the_library, sizeof({prefix}_monitor) == {size});
MSTLO_CHECK({prefix}_has_the_alignment_of_the_library,
    offsetof(struct {prefix}_alignment, monitor) == {align} && offsetof({prefix}_{report}, {time}) == {time_offset});
"
    )
}
