//! The functions of a header.

use crate::monitor::Monitor;

pub(super) fn text(monitor: &Monitor) -> String {
    let (prefix, init) = (&monitor.names.prefix, monitor.init_symbol());
    let this = format!("{prefix}_monitor *monitor");
    let mut text = format!(
        "/* Its name ties this header to the library that was built with it. */
mstlo_status {init}({this});

/** Makes a monitor that has seen no row, with the spec's values for any params. Call it first. */
static inline mstlo_status {prefix}_init({this})
{{
    return {init}(monitor);
}}
"
    );
    for call in monitor.calls() {
        let (name, doc) = (call.name, call.doc);
        let time = if call.takes_time {
            ", int64_t time_ns"
        } else {
            ""
        };
        let row = match call.takes_row {
            true => format!(", const {prefix}_row *row"),
            false => String::new(),
        };
        let kind = if call.is_nominal { "nominal_" } else { "" };
        text += &format!(
            "\n/** {doc} */\nmstlo_status {prefix}_{name}({this}{time}{row},\n    \
             {prefix}_{kind}callback on_verdict, void *user);\n"
        );
    }
    text + &format!(
        "\n/** Forgets the trace, in constant time. Any params stay. */\n\
         mstlo_status {prefix}_reset({this});\n"
    )
}
