//! Reads logs from their bytes to their events.

pub mod trial;

use anyhow::{Context as _, Result, ensure};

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
        let cx = Context::of_log(request, extra, outbox, is_merged.then_some(&name))
            .counting_empty_cells(input.counts_empty_cells);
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
    match formats::open(input, live, cx)? {
        Opened::Table(mut table) => {
            run.begin_log(name, table.format().noun);
            let (layout, timeless) = Layout::find(&mut *table, cx)?;
            timeless.map_or(Ok(()), Err)?;
            read_table(&mut *table, &layout, run, live, None, cx)
        }
        Opened::Recording(file) => read_recording(name, run, cx, |samples| {
            recordings::read(file.path(), cx, samples)
        }),
        Opened::LiveRecording(bytes) => read_recording(name, run, cx, |samples| {
            recordings::follow(bytes, cx, samples)
        }),
    }
}

fn read_recording(
    name: &str,
    run: &mut Run,
    cx: &Context,
    read: impl FnOnce(&mut Samples) -> Result<()>,
) -> Result<()> {
    ensure!(
        cx.options.by.is_none(),
        "a recording has no column for ⟦by⟧"
    );
    run.begin_log(name, "message");
    let mut samples = Samples::new(run, cx);
    read(&mut samples)?;
    samples.finish(cx);
    Ok(())
}
