//! The functions of a header.

use crate::{calls::Parameter, monitor::Monitor, text::comment};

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
        let (doc, function) = (comment("", call.doc), monitor.names.own(call.name));
        let row = format!(", const {prefix}_row *row");
        let parameters = call.parameters.iter().map(|parameter| match parameter {
            Parameter::Time => ", int64_t time_ns".to_owned(),
            Parameter::Row => row.clone(),
            Parameter::PartialRow => {
                format!(
                    "{row},\n    const {} *missing",
                    monitor.names.own("missing")
                )
            }
            Parameter::Most => ", uint32_t most".to_owned(),
        });
        let parameters: String = parameters.collect();
        let kind = if call.is_nominal { "nominal_" } else { "" };
        text += &format!(
            "\n{doc}mstlo_status {function}({this}{parameters},\n    \
             {prefix}_{kind}callback on_verdict, void *user);\n"
        );
    }
    if monitor.takes_blocks() {
        let [function, block] = ["tick_block", "block"].map(|name| monitor.names.own(name));
        let doc = comment(
            "",
            "Takes up to MSTLO_BLOCK_ROWS rows as `tick` would, but faster, and overwrites `out`.\n\
             If a row is refused, those before it are taken, and `out` has their values.",
        );
        text += &format!(
            "\n{doc}mstlo_status {function}({this}, const {prefix}_row *rows, size_t count,\n    \
             {block} *out);\n"
        );
    }
    if monitor.period().is_none() {
        text += &format!(
            "\n/** MSTLO_UNDEFINED if a comparison was NaN between two rows since the last call. */\n\
             mstlo_status {}({this});\n",
            monitor.names.own("take_undefined")
        );
    }
    text + &format!(
        "\n/** Forgets the trace, in constant time. Any params stay. */\n\
         mstlo_status {prefix}_reset({this});\n"
    )
}
