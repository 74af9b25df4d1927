//! Logs and the command's options, as `mstlo._sources` and `mstlo._flags` hand them over.

use std::path::{Path, PathBuf};

use mstlo_cli::CheckOptions;
use mstlo_logs::Input;
use pyo3::{prelude::*, types::PyCapsule};

use crate::{
    arrow::{self, NumpyColumn},
    errors::option_error,
};

#[derive(FromPyObject)]
pub enum GivenLog<'py> {
    Stream(Bound<'py, PyCapsule>),
    Path(PathBuf),
    Columns(Vec<(String, NumpyColumn<'py>)>),
}

/// Logs with their names, and whether their empty cells were NaN.
pub type GivenLogs<'py> = Vec<(String, GivenLog<'py>, bool)>;

/// Each log under its name.
pub fn inputs(sources: GivenLogs<'_>) -> PyResult<Vec<Input>> {
    let input = |(name, source, had_nan): (String, GivenLog<'_>, bool)| {
        let input = match source {
            GivenLog::Stream(capsule) => Input::arrow(name, arrow::stream(&capsule)?),
            GivenLog::Columns(columns) => Input::arrow(name, arrow::table(&columns)?),
            GivenLog::Path(path) => file_input(&name, &path),
        };
        Ok(match had_nan {
            true => input.warning_of_empty_cells(),
            false => input,
        })
    };
    sources.into_iter().map(input).collect()
}

/// A file under this name, or if that is empty under the one that the command gives it.
pub fn file_input(name: &str, path: &Path) -> Input {
    match name {
        "" => Input::path(path),
        _ => Input::path(path).named(name),
    }
}

/// Reads options of `mstlo check`, such as `--max-age=5s`.
pub fn options(words: &[String]) -> PyResult<CheckOptions> {
    mstlo_cli::parse_check(words).map_err(|error| {
        // After the first paragraph come tips for a shell.
        let text = error.to_string();
        let first = text.split("\n\n").next().unwrap_or_default();
        let words = first.trim_start_matches("error:").split_whitespace();
        // clap writes an option as `'--max-age <DURATION>'`.
        let words = words.filter(|word| !(word.starts_with('<') && word.contains(">'")));
        let keyword = |word: &str| match word.strip_prefix("'--") {
            Some(flag) => flag.replace('-', "_").replace('\'', ""),
            None => word.into(),
        };
        option_error(Vec::from_iter(words.map(keyword)).join(" "))
    })
}

/// The long options of `mstlo check`, each with whether it takes a value and may be repeated.
#[pyfunction]
pub fn check_flags() -> Vec<(String, bool, bool)> {
    use mstlo_cli::clap::{Arg, ArgAction};
    let described = |flag: &Arg| {
        let action = flag.get_action();
        let repeats = matches!(action, ArgAction::Append);
        Some((flag.get_long()?.to_owned(), action.takes_values(), repeats))
    };
    let command = mstlo_cli::check_command();
    command.get_arguments().filter_map(described).collect()
}
