//! `mstlo run`: verdicts as CSV, as they come.

use anyhow::{Result, bail};
use mstlo_check::{End, RunOptions, Spec, Status};
use mstlo_runtime::SemanticsKind;

use crate::args::{RunArgs, SemanticsName};
use crate::inputs::inputs;
use crate::output::{stdout, tell};
use crate::spec_args::Judged;

pub fn run(args: &RunArgs) -> Result<Status> {
    let (file, paths) = args.formula.split(&args.files)?;
    if paths.len() > 1 && !args.shared.merge {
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
        log: args.shared.log.0.clone(),
        wall_clock: args.shared.wall_clock,
        deny_warnings: args.shared.deny_warnings,
    };
    let judged = match args.shared.spec.options().end {
        End::Open => Judged::AtFirstRow,
        End::Truncate => Judged::Everywhere,
    };
    let (spec, completion) = args
        .shared
        .spec
        .prepare(&args.formula.read(file)?, judged)?;
    let spec = Spec::new(&spec, &completion)?;
    mstlo_check::run_with_settings(
        &spec,
        inputs(paths)?,
        &options,
        &args.shared.settings(),
        &mut stdout(),
        &mut |line| tell(line),
    )
}
