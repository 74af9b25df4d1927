//! Compiles STL specs to a static library, with a C and C++ header for each.
//!
//! Programs use it through `mstlo compile` and CMake's `mstlo_add_monitors`; its own API is not
//! stable.
//!
//! Each spec becomes the module that `mstlo-codegen` generates, and `extern "C"` functions around
//! it. Cargo builds those for the target. The sizes that the headers need are then read from the
//! library, so nothing has to run on the target.

mod archive;
mod calls;
mod cargo;
mod elf;
mod exports;
mod header;
mod layout;
mod monitor;
mod names;
mod options;
mod states;
mod text;
mod words;
mod workspace;

use std::{fmt::Display, path::PathBuf};

use anyhow::{Context, Result, bail};
use mstlo_spec::Diagnostics;

pub use options::Options;

use cargo::Toolchain;
use layout::Layout;
use monitor::Monitor;
use workspace::{Workspace, write_file};

/// Writes the library and its headers. `tell` gets warnings and notes as they arise.
///
/// # Errors
///
/// [`Diagnostics`] for a mistake in a spec; else what is wrong with the options, the toolchain or
/// a file. No output is written unless the library has been built.
pub fn compile(options: &Options, tell: &mut dyn FnMut(&dyn Display)) -> Result<()> {
    options.check()?;
    let monitors = load(options, tell)?;
    let name = options.name.as_ref().unwrap_or(&monitors[0].names.prefix);
    let toolchain = Toolchain::find(options, tell)?;
    let workspace = Workspace::open(options.build_dir.as_deref())?;
    let package = workspace.write_package(name, &monitors)?;
    let library = toolchain.build(&package, options.optimize)?;
    let library = archive::prune(&library, &package.name).context("cannot read Cargo's library")?;

    let mut files = vec![("mstlo.h".to_owned(), header::COMMON.as_bytes().to_vec())];
    for monitor in &monitors {
        let layout = Layout::find(&library, &monitor.names.prefix)?;
        let text = header::text(monitor, layout, &toolchain.target);
        files.push((monitor.names.header.clone(), text.into_bytes()));
    }
    if let Some(depfile) = &options.depfile {
        let sources = (monitors.iter()).flat_map(|it| {
            [it.path]
                .into_iter()
                .chain(it.used_files.iter().map(PathBuf::as_path))
        });
        let rule = text::make_rule(&options.out.join(toolchain.library_file(name)), sources);
        write_file(depfile, rule.as_bytes())?;
    }
    // Last, since build tools take it as the sign that the rest is there.
    files.push((toolchain.library_file(name), library));
    files
        .iter()
        .try_for_each(|(file, bytes)| write_file(&options.out.join(file), bytes))
}

/// Reads every spec, so that one run shows the mistakes of all. The last is the error.
fn load<'a>(options: &'a Options, tell: &mut dyn FnMut(&dyn Display)) -> Result<Vec<Monitor<'a>>> {
    let mut monitors: Vec<Monitor> = Vec::new();
    let mut failure: Option<Diagnostics> = None;
    for path in &options.specs {
        match Monitor::load(path, options) {
            Ok(monitor) => {
                for remarks in monitor.remarks.iter().filter(|it| !it.is_empty()) {
                    tell(remarks);
                }
                monitors.push(monitor);
            }
            Err(mistakes) => {
                if let Some(earlier) = failure.replace(mistakes) {
                    tell(&format_args!("{earlier}\n"));
                }
            }
        }
    }
    if let Some(mistakes) = failure {
        return Err(mistakes.into());
    }
    for (index, second) in monitors.iter().enumerate() {
        let clashes = |first: &&Monitor| first.names.upper == second.names.upper;
        if let Some(first) = monitors[..index].iter().find(clashes) {
            bail!(
                "`{}` and `{}` are both named `{}` in C; rename one of the files",
                first.path.display(),
                second.path.display(),
                first.names.prefix
            );
        }
    }
    Ok(monitors)
}
