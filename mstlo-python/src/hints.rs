//! The options that messages name, as Python's keyword arguments.

use mstlo_logs::{Hint, Warning, text};

/// A warning or an error, in Python's words.
pub fn worded(message: &Warning) -> String {
    in_python(message.marked())
}

/// A text whose options are marked, in Python's words.
pub fn in_python(marked: &str) -> String {
    text::worded(marked, &keyword)
}

/// One option as a keyword argument.
pub fn keyword(hint: Hint<'_>) -> String {
    let name = hint.option.replace('-', "_");
    let pair = hint.value.and_then(|value| value.split_once('='));
    match (hint.option, hint.value, pair) {
        ("set", _, Some((key, value))) => format!("set={{{key:?}: {value}}}"),
        ("column", _, Some((key, value))) => format!("column={{{key:?}: {value:?}}}"),
        (_, Some(value), _) => format!("{name}={value:?}"),
        (option, None, _) if is_switch(option) => format!("{name}=True"),
        (_, None, _) => format!("{name}="),
    }
}

fn is_switch(option: &str) -> bool {
    let command = mstlo_cli::check_command();
    let mut flags = command.get_arguments();
    flags.any(|flag| flag.get_long() == Some(option) && !flag.get_action().takes_values())
}
