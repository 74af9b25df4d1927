//! From the paths on a command line to logs.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use mstlo_logs::{Input, display_name, is_recording_folder, is_stdin};

use crate::stop::Stop;

/// The endings of files that lie beside logs, and are none. Any other file is read, so that a log
/// with a strange name is an error, and is not passed over.
const NOT_LOGS: &str = "dbc htm html jpeg jpg md msg pdf png py sh stl svg toml xml yaml yml";

/// The paths, with each folder replaced by every log under it, in the order of their names.
pub fn logs_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut logs = Vec::new();
    for path in paths {
        let before = logs.len();
        add_logs(path.clone(), &mut HashSet::new(), &mut logs);
        ensure!(
            logs.len() > before,
            "there is no log in the folder {}",
            display_name(path)
        );
    }
    Ok(logs)
}

fn add_logs(path: PathBuf, visited: &mut HashSet<PathBuf>, logs: &mut Vec<PathBuf>) {
    if is_stdin(&path) || !path.is_dir() || is_recording_folder(&path) {
        return logs.push(path);
    }
    let list = || -> io::Result<(PathBuf, Vec<PathBuf>)> {
        let entries = fs::read_dir(&path)?.map(|entry| Ok(entry?.path()));
        Ok((path.canonicalize()?, entries.collect::<io::Result<_>>()?))
    };
    // A folder that cannot be listed stays, and is an error among the results.
    let Ok((folder, mut entries)) = list() else {
        return logs.push(path);
    };
    // A link may lead back to a folder above it.
    if visited.insert(folder) {
        entries.sort();
        for entry in entries.into_iter().filter(|entry| may_hold_logs(entry)) {
            add_logs(entry, visited, logs);
        }
    }
}

fn may_hold_logs(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    let ending = path.extension().unwrap_or_default();
    let is_other = (NOT_LOGS.split(' ')).any(|other| ending.eq_ignore_ascii_case(other));
    // Reading a named pipe or a socket could wait for ever. A broken link is a missing log.
    let is_log = (path.is_file() || !path.exists()) && !is_other;
    !name.as_encoded_bytes().starts_with(b".") && (is_log || path.is_dir())
}

/// A log for each path.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<Input>> {
    ensure!(
        paths.iter().filter(|path| is_stdin(path)).count() < 2,
        "standard input can be read only once"
    );
    Ok(paths.iter().map(Input::path).collect())
}

/// Whether the log at `path` may go on for ever.
pub fn is_pipe(path: &Path) -> bool {
    is_stdin(path) || (path.exists() && !path.is_file() && !path.is_dir())
}

/// The pipe at `path`, as a log that ends at `stop`.
pub fn stoppable(path: &Path, stop: &Stop) -> Input {
    let (name, path) = (display_name(path), path.to_owned());
    match is_stdin(&path) {
        true => Input::reader(name, stop.reader(|| Ok(io::stdin()))),
        false => Input::reader(name, stop.reader(|| File::open(path))),
    }
}
