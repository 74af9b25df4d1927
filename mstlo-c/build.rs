//! Lists the runtime's sources, which the command carries so that it works without a checkout.

use std::{
    env,
    fmt::Write,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::Path,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..");
    let mut files = vec![
        "Cargo.lock".to_owned(),
        "mstlo-runtime/Cargo.toml".to_owned(),
        "src/fields.rs".to_owned(),
        "src/generated_support.rs".to_owned(),
        "src/partial_rows.rs".to_owned(),
        "src/spec_examples.rs".to_owned(),
    ];
    for path in files.iter().map(String::as_str).chain([RUNTIME]) {
        println!("cargo::rerun-if-changed=../{path}");
    }
    add_folder(&root, RUNTIME, &mut files)?;
    files.sort();

    let mut list = String::from("&[");
    let mut hasher = DefaultHasher::new();
    for file in files {
        fs::read(root.join(&file))?.hash(&mut hasher);
        writeln!(list, "({file:?}, include_str!({:?})),", root.join(&file))?;
    }
    println!("cargo::rustc-env=MSTLO_SOURCES_HASH={:x}", hasher.finish());
    let out = Path::new(&env::var("OUT_DIR")?).join("sources.rs");
    Ok(fs::write(out, list + "]")?)
}

const RUNTIME: &str = "mstlo-runtime/src";

/// What only the runtime's features and tests compile.
const LEFT_OUT: [&str; 3] = ["columns", "dynamic", "tests.rs"];

fn add_folder(root: &Path, folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if LEFT_OUT.contains(&name.as_str()) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            add_folder(root, &format!("{folder}/{name}"), files)?;
        } else if name.ends_with(".rs") {
            files.push(format!("{folder}/{name}"));
        }
    }
    Ok(())
}
