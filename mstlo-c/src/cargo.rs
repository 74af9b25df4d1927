//! Runs the user's Rust toolchain.

use std::{
    env,
    ffi::OsString,
    fmt::Display,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, bail, ensure};

use crate::{
    options::{Goal, Options},
    workspace::Package,
};

const NEEDS_RUST: &str = concat!(
    "building monitors for C needs a Rust toolchain, ",
    env!("CARGO_PKG_RUST_VERSION"),
    " or later (https://rustup.rs)"
);

pub(crate) struct Toolchain {
    cargo: PathBuf,
    rustc: OsString,
    pub target: String,
    is_bare_metal: bool,
    /// There is no ready-made `core` for the target, but there are its sources.
    builds_core: bool,
}

impl Toolchain {
    pub fn find(options: &Options, tell: &mut dyn FnMut(&dyn Display)) -> Result<Self> {
        let cargo = options.cargo.clone().unwrap_or_else(|| "cargo".into());
        let beside = cargo.with_file_name(format!("rustc{}", env::consts::EXE_SUFFIX));
        let rustc = match env::var_os("RUSTC") {
            _ if options.cargo.is_some() && beside.is_file() => std::path::absolute(beside)?.into(),
            Some(rustc) => rustc,
            None => "rustc".into(),
        };
        let ask = |arguments: &[&str]| -> Result<Result<String, String>> {
            let output = (Command::new(&rustc).args(arguments).output())
                .with_context(|| format!("{NEEDS_RUST}, and `{}` cannot run", rustc.display()))?;
            let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
            Ok(match output.status.success() {
                true => Ok(text(&output.stdout)),
                false => Err(text(&output.stderr)),
            })
        };
        let host = ask(&["--print", "host-tuple"])?.or_else(|why| bail!("{NEEDS_RUST}: {why}"))?;
        let target = options.target.clone().unwrap_or(host);
        let prints = ["--print=sysroot", "--print=target-libdir", "--print=cfg"];
        let Ok(answer) = ask(&[&["--target", &target], &prints[..]].concat())? else {
            bail!(
                "Rust has no target `{target}`; `rustc --print target-list` names them all, \
                 and a Cortex-M4F is `thumbv7em-none-eabihf`"
            );
        };
        let mut lines = answer.lines();
        let mut folder = || Path::new(lines.next().unwrap_or_default());
        let (sysroot, libraries) = (folder(), folder());
        let builds_core = !libraries.is_dir();
        if builds_core {
            ensure!(
                sysroot.join("lib/rustlib/src/rust/library/core").is_dir(),
                "the Rust target `{target}` is not installed; run `rustup target add {target}`"
            );
            tell(&format_args!(
                "note: the Rust target `{target}` is not installed, so `core` is built from source"
            ));
        }
        Ok(Self {
            is_bare_metal: lines.any(|line| line == r#"target_os="none""#),
            cargo,
            rustc,
            target,
            builds_core,
        })
    }

    /// What the target's linker expects a static library to be called.
    pub fn library_file(&self, name: &str) -> String {
        match self.target.ends_with("-msvc") {
            true => format!("{name}.lib"),
            false => format!("lib{name}.a"),
        }
    }

    /// The bytes of the static library.
    pub fn build(&self, package: &Package, goal: Option<Goal>) -> Result<Vec<u8>> {
        let profile = match (goal, self.is_bare_metal) {
            (Some(Goal::Size), _) | (None, true) => "small",
            (Some(Goal::Speed), _) | (None, false) => "release",
        };
        let mut command = Command::new(&self.cargo);
        command
            .args(["build", "--quiet", "--profile", profile])
            .args(["--target", &self.target])
            .arg("--manifest-path")
            .arg(&package.manifest)
            .arg("--target-dir")
            .arg(&package.target_dir)
            .env("RUSTC", &self.rustc)
            // Make names its job server here even when it has not passed it on.
            .env_remove("MAKEFLAGS")
            .env_remove("MFLAGS")
            .stdin(Stdio::null());
        if self.builds_core {
            command.arg("-Zbuild-std=core").env("RUSTC_BOOTSTRAP", "1");
            // An object for each helper, as Rust ships them, so that the unused can be left out.
            command.arg("--config=profile.release.package.compiler_builtins.codegen-units=10000");
        }
        let status = (command.status())
            .with_context(|| format!("{NEEDS_RUST}, and `{}` cannot run", self.cargo.display()))?;
        ensure!(
            status.success(),
            "Cargo could not build the monitors for `{}`",
            self.target
        );
        let folder = package.target_dir.join(&self.target).join(profile);
        let path = folder.join(self.library_file(&package.name));
        fs::read(&path).with_context(|| format!("cannot read `{}`", path.display()))
    }
}
