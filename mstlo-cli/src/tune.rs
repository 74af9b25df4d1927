//! `mstlo tune`: the value at which the logs start to violate a property.

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use mstlo_check::{Input, Tuning};
use mstlo_logs::display_name;

use crate::args::{TuneArgs, TuneFormat};
use crate::inputs::{inputs, is_pipe, logs_under};
use crate::output::{print, tell};
use crate::spec_args::Judged;

pub fn tune(args: &TuneArgs) -> Result<()> {
    let (file, paths) = args.formula.split(&args.files)?;
    let paths = logs_under(paths)?;
    let (spec, completion) =
        (args.shared.spec).prepare(&args.formula.read(file)?, Judged::Everywhere)?;
    let name = args.find.trim_start_matches('$');
    let mut tuning = Tuning::new(spec, name, [args.between[0], args.between[1]]);
    tuning.spec_options = completion;
    tuning.options = args.shared.options(&args.at);
    tuning.settings = args.shared.settings();
    let reopen = |index: usize| {
        let path = &paths[index];
        let name = display_name(path);
        ensure!(
            !is_pipe(path),
            "{name} is too long to keep in memory; save it as a file"
        );
        Ok(Input::path(path))
    };
    let style = ProgressStyle::with_template("tuning {spinner} {elapsed}")?;
    let progress = ProgressBar::no_length().with_style(style);
    let tuned = tuning.run(inputs(&paths)?, &reopen, &|| {
        progress.tick();
        false
    });
    progress.finish_and_clear();
    let tuned = tuned?;
    tuned.messages.iter().for_each(tell);
    print(&match args.format {
        TuneFormat::Text => format!("{tuned}\n"),
        TuneFormat::Json => tuned.json(),
    })
}
