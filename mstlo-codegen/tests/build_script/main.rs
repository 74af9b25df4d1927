//! What a build script writes, and what it tells Cargo and the user.
//!
//! After changing a message or the generated code, run with `UPDATE_EXPECT=1` and review the
//! snapshots.

mod large;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{self, Command},
    thread,
    time::SystemTime,
};

use expect_test::{expect, expect_file};
use mstlo_codegen::{Config, Error, compile, stl_macro};

const SPECS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/build_script/specs");

fn test_name() -> String {
    thread::current().name().unwrap().to_owned()
}

/// An empty folder for this test.
fn scratch() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test_name());
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// What `main` prints as a build script in the specs' folder. To capture that, the test runs
/// itself again as a process.
fn run(main: fn() -> Result<(), Error>) -> String {
    const MARK: &str = "--- build script ---\n";
    if env::var_os("IS_BUILD_SCRIPT").is_some() {
        print!("{MARK}");
        if let Err(error) = main() {
            println!("Error: {error:?}");
        }
        process::exit(0);
    }
    let out_dir = scratch();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", &test_name(), "--nocapture"])
        .env("IS_BUILD_SCRIPT", "1")
        .env("OUT_DIR", &out_dir)
        .current_dir(SPECS)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let printed = String::from_utf8(output.stdout).unwrap();
    let printed = printed.split_once(MARK).unwrap().1;
    printed
        .replace(out_dir.to_str().unwrap(), "$OUT_DIR")
        .replace('\\', "/")
}

fn generate(name: &str, folder: &Path) -> String {
    Config::new()
        .out_dir(folder)
        .compile(&[format!("{SPECS}/{name}.stl")])
        .unwrap();
    fs::read_to_string(folder.join(format!("{name}.rs"))).unwrap()
}

#[test]
fn cargo_watches_the_specs_and_nothing_else() {
    expect![[r#"
        cargo:rerun-if-changed=motor.stl
        cargo:rustc-env=MSTLO_SPEC_motor=$OUT_DIR/mstlo/motor.rs
        cargo:rerun-if-changed=gear-box.stl
        cargo:rustc-env=MSTLO_SPEC_gear-box=$OUT_DIR/mstlo/gear-box.rs
    "#]]
    .assert_eq(&run(|| compile(&["motor.stl", "gear-box.stl"])));
}

#[test]
fn every_mistake_in_every_file_is_reported() {
    let printed = run(|| compile(&["mistakes.stl", "motor.stl", "other/motor.stl", "a=b.stl"]));
    expect_file!["snapshots/mistakes.txt"].assert_eq(&printed);
}

#[test]
fn a_missing_file_is_named_and_watched() {
    expect![[r#"
        cargo:rerun-if-changed=missing.stl
        Error: could not compile the STL specs: 1 problem

        error: there is no spec file `missing.stl`
          |
          = help: give its path from the folder that holds `Cargo.toml`
    "#]]
    .assert_eq(&run(|| compile(&["missing.stl"])));
}

#[test]
fn warnings_go_to_cargo() {
    expect_file!["snapshots/warnings.txt"].assert_eq(&run(|| compile(&["doubtful.stl"])));
}

#[test]
fn warnings_can_fail_the_build() {
    let printed = run(|| Config::new().deny_warnings(true).compile(&["doubtful.stl"]));
    expect_file!["snapshots/denied_warnings.txt"].assert_eq(&printed);
}

#[test]
fn state_over_the_limit_is_reported_at_its_property() {
    let printed = run(|| Config::new().state_limit(16).compile(&["motor.stl"]));
    expect_file!["snapshots/too_large.txt"].assert_eq(&printed);
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let printed = run(|| Config::new().out_dir("motor.stl").compile(&["motor.stl"]));
    assert!(
        printed.contains("error: cannot write `") && printed.contains("motor.stl/motor.rs`: "),
        "{printed}"
    );
}

#[test]
fn generated_code_is_as_reviewed() {
    let folder = scratch();
    expect_file!["snapshots/motor.rs.txt"].assert_eq(&generate("motor", &folder));
    expect_file!["snapshots/incubator.rs.txt"].assert_eq(&generate("incubator", &folder));
    expect_file!["snapshots/gear-box.rs.txt"].assert_eq(&generate("gear-box", &folder));
}

#[test]
fn the_same_text_gives_the_same_code_in_stl() {
    let folder = scratch();
    let formatted = |file| prettyplease::unparse(&file);
    for (name, module) in [
        ("motor", "motor"),
        ("incubator", "incubator"),
        ("gear-box", "gear_box"),
    ] {
        let mut file = syn::parse_file(&generate(name, &folder)).unwrap();
        let syn::Item::Mod(generated) = &mut file.items[0] else {
            panic!("a file holds a module");
        };
        // Only a file needs to allow the lints of rustc.
        generated.attrs.remove(generated.attrs.len() - 2);
        let from_file = formatted(file);
        let text = fs::read_to_string(format!("{SPECS}/{name}.stl")).unwrap();
        for body in [format!("{text:?}"), text] {
            let expanded = stl_macro::expand(
                &quote::quote!(::mstlo),
                format!("pub mod {module} {{ {body} }}").parse().unwrap(),
            );
            assert_eq!(formatted(syn::parse2(expanded).unwrap()), from_file);
        }
    }
}

#[test]
fn a_file_is_written_only_when_its_code_changes() {
    let folder = scratch();
    let (spec, output) = (folder.join("edited.stl"), folder.join("edited.rs"));
    let is_written_for = |text: &str| {
        fs::write(&spec, text).unwrap();
        Config::new().out_dir(&folder).compile(&[&spec]).unwrap();
        let file = fs::File::options().write(true).open(&output).unwrap();
        let modified = file.metadata().unwrap().modified().unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        modified != SystemTime::UNIX_EPOCH
    };
    assert!(is_written_for("property p = x > 0;"));
    assert!(!is_written_for("# A comment.\nproperty p = (x > 0.0);"));
    assert!(is_written_for("property p = x > 1;"));
}
