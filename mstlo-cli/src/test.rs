//! `mstlo test`: do a spec's examples do what they say?

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use mstlo_check::{Status, test_example};
use mstlo_logs::display_name;
use mstlo_logs::text::{count, printable};
use mstlo_spec::Spec;

use crate::output::{print, tell_error};
use crate::spec_args::{Judged, SpecArgs};

const EXAMPLES: &str = "\
Examples:
  mstlo test handshake.stl
  mstlo test specs/*.stl --only 'answered*'

Exit status:
  0  every example does what it says
  1  an example does not
  2  an error, in any spec
  3  there is no example";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct TestArgs {
    /// The specs
    #[arg(value_name = "SPEC.stl", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn test(args: &TestArgs) -> Result<Status> {
    let mut statuses = Vec::new();
    for file in &args.files {
        // A mistake in one spec hides no other's results.
        if let Err(error) = test_spec(file, &args.spec, &mut statuses) {
            tell_error(&error);
            statuses.push(Status::Error);
        }
    }
    let number = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    let (passed, failed) = (number(Status::Holds), number(Status::Violated));
    let errors = match number(Status::Error) {
        0 => String::new(),
        errors => format!(", {}", count(errors as u64, "error")),
    };
    print(&format!("{passed} passed, {failed} failed{errors}\n"))?;
    Ok(statuses.into_iter().max().unwrap_or(Status::Undecided))
}

/// Prints each example's result, and adds its status.
fn test_spec(file: &Path, args: &SpecArgs, statuses: &mut Vec<Status>) -> Result<()> {
    // An example names properties by their place in the whole spec.
    let mut options = args.options();
    let spec = options.take_consts(&Spec::load(file)?)?;
    let (selected, _) = args.prepare(&spec, Judged::Everywhere)?;
    let selected = HashSet::<&str>::from_iter(selected.property_names());
    let names = Vec::from_iter(spec.property_names());
    let examples = Vec::from_iter(spec.examples().iter().filter(|example| {
        (example.properties.iter()).any(|&property| selected.contains(names[property]))
    }));
    let (file, number) = (display_name(file), examples.len() as u64);
    print(&format!("{file}: {}\n\n", count(number, "example")))?;
    for example in &examples {
        let name = printable(&example.name);
        let (status, text) = match test_example(&spec, example, &options) {
            Ok(outcome) if outcome.passed => {
                (Status::Holds, format!("PASS {name}: {}", outcome.expected))
            }
            Ok(outcome) => {
                let (line, found) = (example.line, outcome.found.join("\n            "));
                let expected = format!("  expected: {}", outcome.expected);
                let text =
                    format!("FAIL {name}, at {file}:{line}\n{expected}\n  found:    {found}");
                (Status::Violated, text)
            }
            Err(error) => {
                tell_error(&error);
                let text = format!("ERROR {name}, at {file}:{}", example.line);
                (Status::Error, text)
            }
        };
        statuses.push(status);
        print(&(text + "\n"))?;
    }
    print(if examples.is_empty() { "" } else { "\n" })
}
