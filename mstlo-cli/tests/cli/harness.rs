//! Runs the command in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use serde_json::Value;
use tempfile::TempDir;

pub const MSTLO: &str = env!("CARGO_BIN_EXE_mstlo");

/// A file of this crate.
pub fn crate_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Debug)]
pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Output {
    /// The lines of a successful `run`, without the header and the property's name.
    #[track_caller]
    pub fn verdicts(&self) -> Vec<&str> {
        assert_eq!(self.code, 0, "{self:?}");
        let lines = self.out.lines().skip(1);
        lines
            .map(|line| line.strip_prefix("formula,").unwrap())
            .collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"))
    }

    #[track_caller]
    pub fn assert_error(&self, parts: &[&str]) {
        assert_eq!(self.code, 2, "{parts:?}: {self:?}");
        assert!(!self.err.contains("panicked"), "{self:?}");
        self.assert_says(parts);
    }

    #[track_caller]
    pub fn assert_says(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in {self:?}");
        }
    }
}

/// A scratch folder with the samples in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for name in [
            "oven.stl",
            "bake.csv",
            "handshake.stl",
            "rover.stl",
            "rover.mcap",
            "hop.ulg",
        ] {
            fs::copy(crate_file("samples").join(name), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn spawn(&self, args: &[&str]) -> Child {
        let mut command = Command::new(MSTLO);
        command.args(args).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().unwrap()
    }

    pub fn mstlo(&self, args: &[&str]) -> Output {
        self.pipe(args, b"")
    }

    /// Runs a command line whose words have no spaces.
    pub fn line(&self, line: &str) -> Output {
        self.mstlo(&Vec::from_iter(line.split_whitespace()))
    }

    /// Leaves a copy under `$MSTLO_CASES`, for Python's tests to check the same logs.
    fn keep_case(&self, args: &[&str], input: &[u8]) {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let (Some(cases), ["check" | "run", ..]) = (std::env::var_os("MSTLO_CASES"), args) else {
            return;
        };
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let case = Path::new(&cases).join(format!("{}-{number}", std::process::id()));
        copy_folder(self.0.path(), &case);
        fs::write(case.join("standard-input"), input).unwrap();
        let line = Value::from([&[MSTLO], args].concat());
        fs::write(case.join("command-line.json"), line.to_string()).unwrap();
    }

    pub fn pipe(&self, args: &[&str], input: &[u8]) -> Output {
        self.keep_case(args, input);
        let mut child = self.spawn(args);
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            // The command may stop reading at an error.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        Output {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (path, copy) = (entry.path(), to.join(entry.file_name()));
        if path.is_dir() {
            copy_folder(&path, &copy);
        } else if path.is_file() {
            fs::copy(path, copy).unwrap();
        }
    }
}

fn on_log(command: &str, formula: &str, log: &[u8], options: &str) -> Output {
    let mut args = vec![command, "-e", formula, "log"];
    args.extend(options.split_whitespace());
    Folder::new().with("log", log).mstlo(&args)
}

pub fn run(formula: &str, log: impl AsRef<[u8]>, options: &str) -> Output {
    on_log("run", formula, log.as_ref(), options)
}

pub fn check(formula: &str, log: impl AsRef<[u8]>, options: &str) -> Output {
    on_log("check", formula, log.as_ref(), options)
}

pub fn gzip(data: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data.as_ref()).unwrap();
    encoder.finish().unwrap()
}
