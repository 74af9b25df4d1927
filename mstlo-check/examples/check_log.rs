//! Lists a log's violations: `cargo run -p mstlo-check --example check_log -- SPEC.stl LOG`.

use anyhow::{Context, Result, anyhow};
use mstlo_check::{Check, Input, Options, Spec, SpecOptions};

fn main() -> Result<()> {
    let argument = |index| std::env::args().nth(index).context("give a spec and a log");
    let spec = Spec::load(argument(1)?, &SpecOptions::default())?;
    let check = Check::new(spec, Options::default())?;
    let results = check.logs(vec![Input::path(argument(2)?)], &|| false)?;
    for log in results.logs() {
        let findings = log.findings.as_ref().map_err(|error| anyhow!("{error}"))?;
        let time = |nanos| findings.style.plain(nanos);
        for property in &findings.properties {
            for violation in &property.violations {
                let (from, until) = (time(violation.from), time(violation.until));
                println!("{},{from},{until},{}", property.name, violation.worst.value);
            }
        }
    }
    Ok(())
}
