//! `mstlo explain`: what a spec reads and costs, or the code for it.

use anyhow::{Result, bail};
use mstlo_check::{End, SpecOptions};
use mstlo_spec::Options;

use crate::args::ExplainArgs;
use crate::output::print;
use crate::spec_args::Judged;

pub fn explain(args: &ExplainArgs) -> Result<()> {
    let spec = args.formula.read(args.file.as_deref())?;
    let (spec, options) = args.spec.prepare(&spec, Judged::AtFirstRow)?;
    print(&match args.rust {
        true => rust(args, &spec, &options)?,
        false => mstlo_check::explain(&spec, &options)?,
    })
}

/// The module that a build script would write.
fn rust(args: &ExplainArgs, source: &mstlo_spec::Spec, options: &SpecOptions) -> Result<String> {
    if !options.set.is_empty() || options.end == End::Truncate {
        bail!(
            "--set of a variable and --end do not apply to --rust: the program sets `params` and calls `finish`"
        );
    }
    if !args.spec.only.is_empty() {
        bail!("--only does not apply to --rust: a module has every property of its spec");
    }
    let timing = options.lower(source)?.timing;
    let text = source.text().unwrap_or_default();
    let (mut text, name) = match &args.file {
        Some(file) => (
            text.to_owned(),
            file.file_stem().unwrap_or_default().to_string_lossy(),
        ),
        None => (format!("property formula = {text}\n;"), "formula".into()),
    };
    // Generated code takes all from the spec, so options that change it become statements.
    let statements = [
        options.period.map(|period| format!("\nperiod {period}ns;")),
        options.until_closed.then(|| "\nuntil closed;".into()),
    ];
    for statement in statements.into_iter().flatten() {
        // It does not parse if the spec has such a statement already.
        if mstlo_spec::Spec::parse(&format!("{text}{statement}")).is_ok() {
            text += &statement;
        }
    }
    let spec = mstlo_spec::Spec::parse_for_codegen(&text)?;
    if spec.lower(&Options::default())?.timing != timing {
        bail!(
            "with --rust, --period cannot replace the spec's `period` or `min_gap`; edit the spec"
        );
    }
    Ok(mstlo_codegen::module_source(
        &spec,
        &name,
        options.state_limit,
    )?)
}
