//! What a build script calls.

use std::{
    collections::BTreeMap,
    env, fs, io,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use mstlo_spec::{Diagnostic, Diagnostics, Spec, limits::DEFAULT_STATE_BYTES};

use crate::{Error, module::module_source};

/// Compiles each `.stl` file, for `mstlo::include_spec!` to include by its name without the
/// extension. Paths are relative to the package's root.
///
/// Cargo shows the specs' warnings, and reruns the build script when one of the files, or a file
/// that one uses, changes.
///
/// # Errors
///
/// Every mistake in every file, or a file that cannot be read or written.
pub fn compile(specs: &[impl AsRef<Path>]) -> Result<(), Error> {
    Config::new().compile(specs)
}

/// The long form of [`compile`].
///
/// ```no_run
/// mstlo_codegen::Config::new()
///     .state_limit(16 * 1024)
///     .deny_warnings(true)
///     .compile(&["specs/motor.stl"])?;
/// # Ok::<(), mstlo_codegen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    out_dir: Option<PathBuf>,
    state_limit: usize,
    deny_warnings: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

impl Config {
    /// The settings that [`compile`] uses.
    pub fn new() -> Self {
        Self {
            out_dir: None,
            state_limit: DEFAULT_STATE_BYTES,
            deny_warnings: false,
        }
    }

    /// Writes `NAME.rs` in this folder, rather than under `OUT_DIR`.
    pub fn out_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Refuses a spec whose windows need more bytes than this. The default is 1 GiB.
    pub fn state_limit(&mut self, bytes: usize) -> &mut Self {
        self.state_limit = bytes;
        self
    }

    /// Whether a warning fails the build. By default it does not.
    pub fn deny_warnings(&mut self, deny: bool) -> &mut Self {
        self.deny_warnings = deny;
        self
    }

    /// As [`compile`], with these settings.
    ///
    /// # Errors
    ///
    /// Every mistake in every file, or a file that cannot be read or written.
    pub fn compile(&self, specs: &[impl AsRef<Path>]) -> Result<(), Error> {
        let folder = self.folder()?;
        let failures = specs
            .iter()
            .filter_map(|path| self.compile_one(path.as_ref(), &folder).err());
        let reports: Vec<Diagnostics> = failures.collect();
        if reports.is_empty() {
            Ok(())
        } else {
            Err(Error { reports })
        }
    }

    fn folder(&self) -> Result<PathBuf, Diagnostic> {
        match &self.out_dir {
            Some(folder) => {
                std::path::absolute(folder).map_err(|error| cannot_write(folder, &error))
            }
            None if env::var_os("OUT_DIR").is_some() => Ok(build_helper::out_dir().join("mstlo")),
            None => Err(Diagnostic::error("`OUT_DIR` is not set")
                .help("call this from a build script, or choose a folder with `Config::out_dir`")),
        }
    }

    fn compile_one(&self, path: &Path, folder: &Path) -> Result<(), Diagnostics> {
        let name = spec_name(path)?;
        build_helper::rerun_if_changed(path);
        if matches!(path.try_exists(), Ok(false)) {
            let error = Diagnostic::error(format!("there is no spec file `{}`", path.display()));
            return Err(error
                .help("give its path from the folder that holds `Cargo.toml`")
                .into());
        }
        let spec = Spec::load_for_codegen(path, &path.display().to_string())?;
        spec.used_files()
            .iter()
            .for_each(build_helper::rerun_if_changed);
        let source = module_source(&spec, name, self.state_limit)?;
        let warnings = spec.warnings();
        if self.deny_warnings && !warnings.is_empty() {
            return Err(warnings);
        }
        show(&warnings);
        show(&spec.notes());
        let output = folder.join(format!("{name}.rs"));
        claim(&output, name, path)?;
        write_if_changed(&output, &source).map_err(|error| cannot_write(&output, &error))?;
        // `include_spec!` finds the file by this variable, so it can never include what an
        // earlier build left for a spec that has since been dropped.
        println!("cargo:rustc-env=MSTLO_SPEC_{name}={}", output.display());
        Ok(())
    }
}

/// The name that `include_spec!` takes. It and the path must fit in a line of Cargo's protocol.
fn spec_name(path: &Path) -> Result<&str, Diagnostic> {
    let is_one_line = path
        .to_str()
        .is_some_and(|path| !path.contains(char::is_control));
    let name = path.file_stem().and_then(|stem| stem.to_str());
    name.filter(|name| is_one_line && !name.contains('='))
        .ok_or_else(|| {
            Diagnostic::error(format!("{path:?} cannot name a module"))
                .help("give the path of a file with a plain name, such as `specs/motor.stl`")
        })
}

fn show(warnings: &Diagnostics) {
    for line in warnings.to_string().lines().filter(|line| !line.is_empty()) {
        // Cargo starts every line with the word itself.
        build_helper::warning(line.strip_prefix("warning: ").unwrap_or(line));
    }
}

/// Stops two specs from writing one file, even in separate calls.
fn claim(output: &Path, name: &str, spec: &Path) -> Result<(), Diagnostic> {
    static WRITERS: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());
    let mut writers = WRITERS.lock().unwrap_or_else(PoisonError::into_inner);
    let first = writers
        .entry(output.to_owned())
        .or_insert_with(|| spec.to_owned());
    if first == spec {
        return Ok(());
    }
    let (first, second) = (first.display(), spec.display());
    Err(
        Diagnostic::error(format!("`{first}` and `{second}` are both named `{name}`"))
            .help("rename one of the files"),
    )
}

fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {error}", path.display()))
}
