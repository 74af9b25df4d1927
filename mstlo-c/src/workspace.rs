//! The folder in which Cargo builds: the runtime's sources, and a package for each library.

use std::{
    fmt::Write,
    fs::{self, File},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::{exports, monitor::Monitor};

/// Files of the checkout that this program was built from, by their paths in it.
const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

pub(crate) struct Workspace {
    root: PathBuf,
    /// Libraries may share the folder, and a parallel build starts them together.
    _lock: File,
    _temporary: Option<TempDir>,
}

/// A library's crate.
pub(crate) struct Package {
    pub manifest: PathBuf,
    pub target_dir: PathBuf,
    pub name: String,
}

impl Workspace {
    /// Waits until no other build is using the folder, and puts the runtime in it.
    pub fn open(folder: Option<&Path>) -> Result<Self> {
        let (root, temporary) = match folder {
            Some(folder) => (std::path::absolute(folder)?, None),
            None => {
                let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
                (folder.path().to_owned(), Some(folder))
            }
        };
        let lock = fs::create_dir_all(&root)
            .and_then(|()| File::create(root.join("mstlo.lock")))
            .and_then(|file| file.lock().map(|()| file))
            .with_context(|| format!("cannot build in `{}`", root.display()))?;
        let workspace = Self {
            root,
            _lock: lock,
            _temporary: temporary,
        };
        for (path, text) in SOURCES {
            if let Some(path) = path.strip_prefix("mstlo-runtime/src/") {
                workspace.write(&format!("mstlo-runtime/src/{path}"), text)?;
            }
        }
        workspace.write("mstlo-runtime/Cargo.toml", &runtime_manifest())?;
        Ok(workspace)
    }

    pub fn write_package(&self, library: &str, monitors: &[Monitor]) -> Result<Package> {
        let name = format!("monitors_{}", library.replace(['-', '+', '.'], "_"));
        let write = |file: &str, text: &str| self.write(&format!("{name}/{file}"), text);
        let mut root = include_str!("../library/root.rs").to_owned();
        for monitor in monitors {
            let module = format!("monitor_{}", monitor.names.prefix);
            writeln!(root, "mod {module};")?;
            write(&format!("src/{module}.rs"), &exports::text(monitor))?;
        }
        write("src/lib.rs", &root)?;
        write("src/shell.rs", include_str!("../library/shell.rs"))?;
        write("src/__private.rs", source("src/generated_support.rs"))?;
        for file in [
            "src/fields.rs",
            "src/partial_rows.rs",
            "src/spec_examples.rs",
        ] {
            write(file, source(file))?;
        }
        let manifest = include_str!("../library/manifest.toml").replace("NAME", &name);
        write("Cargo.toml", &manifest)?;
        // Cargo keeps the versions that it needs from this, and drops the rest.
        write("Cargo.lock", source("Cargo.lock"))?;
        Ok(Package {
            manifest: self.root.join(&name).join("Cargo.toml"),
            target_dir: self.root.join("target"),
            name,
        })
    }

    /// Leaves an equal file untouched, so that Cargo does not build it again.
    fn write(&self, file: &str, text: &str) -> Result<()> {
        let path = self.root.join(file);
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        write_file(&path, text.as_bytes())
    }
}

/// Writes a file, and any folders that it lacks.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder
        .and_then(|()| fs::write(path, bytes))
        .with_context(|| format!("cannot write `{}`", path.display()))
}

fn source(path: &str) -> &'static str {
    let found = SOURCES.iter().find(|(own, _)| *own == path);
    found.expect("build.rs lists it").1
}

/// The runtime's manifest without its workspace, features and optional dependencies.
fn runtime_manifest() -> String {
    let dependencies = source("mstlo-runtime/Cargo.toml")
        .lines()
        .skip_while(|line| *line != "[dependencies]")
        .skip(1)
        .take_while(|line| !line.starts_with('['))
        .filter(|line| !line.contains("optional = true"));
    let mut manifest = include_str!("../library/runtime.toml").to_owned();
    manifest.extend(dependencies.flat_map(|line| [line, "\n"]));
    manifest
}
