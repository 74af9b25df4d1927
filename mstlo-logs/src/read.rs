//! Reads logs from their bytes to their events.

pub mod trial;

use anyhow::{Context as _, Result, bail, ensure};

use crate::columns::layout::Layout;
use crate::context::Context;
use crate::event::Outbox;
use crate::formats::{self, Opened};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::recordings;
use crate::request::Request;
use crate::rows::{Run, Samples, read_table};

/// Reads `inputs` as one run, one after the other.
pub fn read_all(
    inputs: Vec<Input>,
    request: &Request,
    extra: &ReadOptions,
    outbox: &Outbox,
) -> Result<()> {
    ensure!(!inputs.is_empty(), "there is no log");
    ensure!(
        request
            .period
            .map_or(!request.options.ignore_time, |period| period > 0),
        "to supply the times, the period must be above zero"
    );
    let is_merged = inputs.len() > 1;
    let mut run = Run::new(request, extra, outbox, is_merged);
    let reading = inputs.into_iter().try_for_each(|input| {
        let name = input.name().to_owned();
        let mut cx = Context::of_log(request, extra, outbox, is_merged.then_some(&name));
        cx.counts_empty_cells = input.counts_empty_cells;
        let reading = read_one(input, &name, &mut run, &cx);
        if is_merged {
            reading.context(name)
        } else {
            reading
        }
    });
    run.finish(reading)
}

fn read_one(input: Input, name: &str, run: &mut Run, cx: &Context) -> Result<()> {
    let live = cx.request.live && input.is_stream();
    // A copy must last until it is read.
    let (recording, _file) = match formats::open(input, live, cx)? {
        Opened::Table(mut table) => {
            run.begin_log(name, table.format().noun);
            let (layout, timeless) = Layout::find(&mut *table, cx)?;
            timeless.map_or(Ok(()), Err)?;
            return read_table(&mut *table, &layout, run, live, None, cx);
        }
        _ if cx.options.by.is_some() => bail!("a recording has no column for ⟦by⟧"),
        Opened::Recording(file) => (recordings::open(file.path(), cx)?, Some(file)),
        Opened::LiveRecording(bytes) => (recordings::follow(bytes, cx)?, None),
    };
    run.begin_log(name, "message");
    recordings::read(recording, Samples::new(run, cx), cx)
}
