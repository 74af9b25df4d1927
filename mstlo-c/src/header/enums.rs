//! The enums of a header: states, texts and properties.

use crate::{
    monitor::Monitor,
    states::{States, Value},
    text::{comment, literal},
};

pub(super) fn states(states: &States) -> String {
    let (c_type, function, values) = (&states.c_type, &states.function, &states.values);
    let function = match states.is_text {
        true => from_text(c_type, function, values),
        false => name_of("state", c_type, function, values),
    };
    format!("{}\n{function}", definition(&states.doc, c_type, values))
}

pub(super) fn properties(monitor: &Monitor) -> String {
    let names = &monitor.names;
    let properties = monitor.dag.properties.iter().zip(&names.properties);
    let values = properties.zip(0..).map(|((it, constant), code)| Value {
        name: it.name.clone(),
        doc: format!("{}\n`{}`", it.doc, it.text),
        constant: constant.clone(),
        code,
    });
    let values: Vec<Value> = values.collect();
    let c_type = format!("{}_property", names.prefix);
    format!(
        "{}#define {}_NUM_PROPERTIES {}\n\n{}",
        definition("Which property a verdict is about.", &c_type, &values),
        names.upper,
        values.len(),
        name_of("property", &c_type, &format!("{c_type}_name"), &values)
    )
}

fn definition(doc: &str, c_type: &str, values: &[Value]) -> String {
    let each = |it: &Value| {
        format!(
            "{}    {} = {}",
            comment("    ", &it.doc),
            it.constant,
            it.code
        )
    };
    let constants = values.iter().map(each).collect::<Vec<_>>().join(",\n");
    let doc = comment("", doc);
    format!("{doc}MSTLO_ENUM({c_type}) {{\n{constants}\n}};\n")
}

fn name_of(noun: &str, c_type: &str, function: &str, values: &[Value]) -> String {
    let each = |it: &Value| format!("    case {}: return {};\n", it.constant, literal(&it.name));
    let cases: String = values.iter().map(each).collect();
    format!(
        r#"/** A {noun}'s name in the spec, in UTF-8. It is "?" for a number that is no {noun}. */
static inline const char *{function}({c_type} {noun})
{{
    switch ({noun}) {{
{cases}    default: return "?";
    }}
}}
"#
    )
}

fn from_text(c_type: &str, function: &str, values: &[Value]) -> String {
    let each = |it: &Value| {
        let (text, constant) = (literal(&it.name), &it.constant);
        format!("    if (mstlo_is_same_text(text, {text})) return {constant};\n")
    };
    let (tests, other): (String, _) = (values[1..].iter().map(each).collect(), &values[0].constant);
    format!(
        "/** The constant for a text in UTF-8. For NULL it is -1, which a monitor refuses. */
static inline {c_type} {function}(const char *text)
{{
    if (!text) return MSTLO_CAST({c_type}, -1);
{tests}    return {other};
}}
"
    )
}
