//! Compiles the spec at `PROBE_SPEC`, and names the semantics `PROBE_SEMANTICS`.
//!
//! The semantics `none` leaves the monitor out, and `PROBE_INIT=new` builds it at compile time.

use std::{env, error::Error, fs, path::PathBuf};

fn setting(name: &str, default: &str) -> String {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name).unwrap_or_else(|_| default.to_owned())
}

fn main() -> Result<(), Box<dyn Error>> {
    let spec = PathBuf::from(setting("PROBE_SPEC", "specs/phi2.stl"));
    let semantics = setting("PROBE_SEMANTICS", "DelayedQuantitative");
    mstlo_codegen::compile(&[&spec])?;

    let out = PathBuf::from(env::var("OUT_DIR")?);
    let name = spec.file_stem().unwrap_or_default().to_string_lossy();
    let code = fs::read_to_string(out.join(format!("mstlo/{name}.rs")))?;
    let module = (code.lines().find_map(|line| line.strip_prefix("pub mod ")))
        .and_then(|rest| rest.split(' ').next())
        .ok_or("the generated code has no module")?;
    let mut glue = format!("mstlo::include_spec!({name:?}); use {module} as spec;");
    if semantics != "none" {
        glue += &format!("type Monitor = spec::Monitor<mstlo::{semantics}>;");
    }
    fs::write(out.join("probe.rs"), glue)?;

    for (flag, is_set) in [
        ("baseline", semantics == "none"),
        ("rosi", semantics == "Rosi"),
        ("clocked", code.contains("pub const PERIOD:")),
        ("typed_row", code.contains("fn try_from_array(")),
        ("const_new", setting("PROBE_INIT", "init_in") == "new"),
    ] {
        println!("cargo:rustc-check-cfg=cfg({flag})");
        if is_set {
            println!("cargo:rustc-cfg={flag}");
        }
    }
    Ok(())
}
