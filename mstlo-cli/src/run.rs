//! `mstlo run`: verdicts as CSV, as they come.

use anyhow::{Result, bail};
use mstlo_check::{RunOptions, Spec, Status};
use mstlo_runtime::SemanticsKind;

use crate::args::{RunArgs, SemanticsName};
use crate::check::inputs;
use crate::output::{stdout, tell};

pub fn run(args: &RunArgs) -> Result<Status> {
    let (file, paths) = args.formula.split(&args.files)?;
    if paths.len() > 1 && !args.watch.merge {
        bail!("`run` takes one log, unless --merge makes several one run; `check` takes many");
    }
    let options = RunOptions {
        semantics: match args.semantics {
            SemanticsName::DelayedQuantitative => SemanticsKind::DelayedQuantitative,
            SemanticsName::DelayedQualitative => SemanticsKind::DelayedQualitative,
            SemanticsName::EagerQualitative => SemanticsKind::EagerQualitative,
            SemanticsName::Rosi => SemanticsKind::Rosi,
        },
        oldest_open: args.oldest_open,
        spans: args.spans,
        log: args.log.0.clone(),
        wall_clock: args.watch.wall_clock,
        deny_warnings: args.watch.deny_warnings,
    };
    let spec = Spec::new(&args.formula.read(file)?, &args.spec.options())?;
    mstlo_check::run(
        &spec,
        inputs(paths)?,
        &options,
        &mut stdout(),
        &mut |line| tell(line),
    )
}
