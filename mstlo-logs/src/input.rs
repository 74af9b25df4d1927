//! Where a log comes from.

mod file;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub(crate) use self::file::RandomFile;
use crate::text::printable;

/// A log that is still to be opened. Its content tells its format.
pub struct Input {
    name: String,
    pub(crate) origin: Origin,
    pub(crate) counts_empty_cells: bool,
}

pub(crate) enum Origin {
    Path(PathBuf),
    Reader(Box<dyn Read + Send>),
    #[cfg(feature = "arrow")]
    Arrow(Box<dyn arrow_array::RecordBatchReader + Send>),
}

impl Input {
    /// A file, a bag's folder, or standard input for `-`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let name = display_name(path);
        if is_stdin(path) {
            return Self::reader(name, io::stdin());
        }
        Self::new(&name, Origin::Path(path.into()))
    }

    /// A stream of bytes. A format that is not read from start to end goes by a temporary file.
    pub fn reader(name: impl AsRef<str>, reader: impl Read + Send + 'static) -> Self {
        Self::new(name.as_ref(), Origin::Reader(Box::new(reader)))
    }

    /// A table, as Arrow record batches.
    #[cfg(feature = "arrow")]
    pub fn arrow(
        name: impl AsRef<str>,
        batches: impl arrow_array::RecordBatchReader + Send + 'static,
    ) -> Self {
        Self::new(name.as_ref(), Origin::Arrow(Box::new(batches)))
    }

    fn new(name: &str, origin: Origin) -> Self {
        let name = printable(name).into_owned();
        Self {
            name,
            origin,
            counts_empty_cells: false,
        }
    }

    /// The same log under another name.
    pub fn named(self, name: impl AsRef<str>) -> Self {
        let name = printable(name.as_ref()).into_owned();
        Self { name, ..self }
    }

    /// The same log, with a warning that counts the empty cells of its signals. It is for a table
    /// in which NaN has become empty.
    pub fn warning_of_empty_cells(self) -> Self {
        Self {
            counts_empty_cells: true,
            ..self
        }
    }

    /// What the log is called in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the log may be a pipe, whose rows arrive as time goes by.
    pub fn is_stream(&self) -> bool {
        match &self.origin {
            Origin::Path(path) => !path.is_file() && !path.is_dir(),
            Origin::Reader(_) => true,
            #[cfg(feature = "arrow")]
            Origin::Arrow(_) => false,
        }
    }
}

/// Whether `path` stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What the log at `path` is called in messages.
pub fn display_name(path: &Path) -> String {
    if is_stdin(path) {
        return "standard input".into();
    }
    printable(&path.to_string_lossy()).into_owned()
}
