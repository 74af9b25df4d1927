//! A user's folder, outside the checkout.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use tempfile::TempDir;

pub const STRICT: &str = "-Wall -Wextra -pedantic -Wconversion -Wshadow -Werror";
pub const SANITIZED: &str = "-g -fsanitize=address,undefined -fno-sanitize-recover=all";

pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(
            tempfile::Builder::new()
                .prefix("c project ")
                .tempdir()
                .unwrap(),
        )
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, text: &str) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// Copies files from a folder of this crate.
    pub fn copy(&self, folder: &str, files: &[&str]) {
        for file in files {
            let from = checkout().join("mstlo-c").join(folder).join(file);
            fs::copy(from, self.path(file)).unwrap();
        }
    }

    /// Runs a line of shell. `$COMPILE` is the generator, and `$BUILD_DIR` a lasting folder for it.
    fn output(&self, line: &str) -> Output {
        Command::new("sh")
            .args(["-c", line])
            .current_dir(&self.0)
            .env("COMPILE", env!("CARGO_BIN_EXE_mstlo-compile"))
            .env("BUILD_DIR", checkout().join("target/c/cargo"))
            .output()
            .unwrap()
    }

    /// The standard output of a line that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let output = self.output(line);
        assert!(output.status.success(), "{line}\n{}", said(&output));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Checks that a line fails, and says each of `expected`.
    #[track_caller]
    pub fn fails(&self, line: &str, expected: &[&str]) {
        let output = self.output(line);
        let said = said(&output);
        assert!(!output.status.success(), "{line} should fail\n{said}");
        for part in expected {
            assert!(said.contains(part), "{line} should say {part:?}\n{said}");
        }
    }

    #[track_caller]
    pub fn compile(&self, arguments: &str) {
        self.run(&format!(
            r#""$COMPILE" --build-dir "$BUILD_DIR" {arguments}"#
        ));
    }
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}
