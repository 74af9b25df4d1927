//! The `console` examples in the docs print what they say, run beside the samples.
//!
//! A line `...` in an example stands for any lines.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::harness::{Folder, MSTLO, crate_file};

const PAGES: [&str; 5] = [
    "../docs/tutorial.md",
    "../docs/cli.md",
    "../docs/logs.md",
    "../docs/recordings.md",
    "../docs/watch.md",
];

fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected.split_first() {
        None => found.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=found.len()).any(|skipped| matches(rest, &found[skipped..]))
        }
        Some((line, rest)) => found.first() == Some(line) && matches(rest, &found[1..]),
    }
}

#[test]
fn console_examples() {
    let bin = Path::new(MSTLO).parent().unwrap().display();
    let path = format!("{bin}:{}", env::var("PATH").unwrap());
    for page in PAGES {
        let text = fs::read_to_string(crate_file(page)).unwrap();
        let blocks = text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split("\n```").next().unwrap());
        let examples = Vec::from_iter(blocks.flat_map(|block| block.split("\n$ ").skip(1)));
        assert!(!examples.is_empty(), "{page}");
        let mut folder = [
            "drive.stl",
            "simulate_drives.py",
            "pumps.stl",
            "simulate_pumps.py",
        ]
        .into_iter()
        .fold(Folder::new(), |folder, name| {
            folder.with(name, fs::read(crate_file("samples").join(name)).unwrap())
        });
        for rest in text.split("Save this as `").skip(1) {
            let (name, rest) = rest.split_once('`').unwrap();
            let block = rest.split("```").nth(1).unwrap();
            folder = folder.with(name, block.split_once('\n').unwrap().1);
        }
        for example in examples {
            let lines = Vec::from_iter(example.lines());
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {}", lines[0])])
                .env("PATH", &path);
            let output = shell.current_dir(folder.path("")).output().unwrap();
            let found = String::from_utf8(output.stdout).unwrap();
            assert!(
                matches(&lines[1..], &Vec::from_iter(found.lines())),
                "$ {}\n{found}",
                lines[0]
            );
        }
    }
}
