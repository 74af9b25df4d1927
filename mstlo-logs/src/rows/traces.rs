//! The row builders of a run: one for each group, or one in all.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use anyhow::Result;

use super::builder::{RowBuilder, Setting};
use crate::error::Error;
use crate::event::{Event, Facts, Outbox};
use crate::table::{LONG_PAUSE, Pause};

/// The rows with one value of `--by`, or all rows.
#[derive(Default)]
pub struct Group {
    pub name: Option<String>,
    /// The first and last time of any signal, used or not.
    pub span: Option<(i64, i64)>,
}

struct Trace<'a> {
    outbox: Outbox,
    /// `None` once it has ended or failed.
    rows: Option<Box<RowBuilder<'a>>>,
}

/// The traces that have begun. A group that fails does so alone.
pub struct Traces<'a> {
    pub setting: Setting<'a>,
    outbox: &'a Outbox,
    /// Each trace has a row at its group's first time.
    has_first_rows: bool,
    traces: Vec<Trace<'a>>,
    /// The group that was last named in an event.
    current: Rc<Cell<Option<u32>>>,
    /// The groups whose newest row may be held back, and the first pause since it came.
    waiting: BTreeMap<u32, Option<Instant>>,
}

impl<'a> Traces<'a> {
    pub fn new(setting: Setting<'a>, outbox: &'a Outbox, has_first_rows: bool) -> Self {
        Self {
            setting,
            outbox,
            has_first_rows,
            traces: Vec::new(),
            current: Rc::default(),
            waiting: BTreeMap::new(),
        }
    }

    /// The builder of one of `groups`, unless it has ended or failed.
    #[inline]
    pub fn builder(&mut self, group: u32, groups: &[Group]) -> Option<&mut RowBuilder<'a>> {
        while self.traces.len() <= group as usize {
            self.begin(&groups[self.traces.len()]);
        }
        self.traces[group as usize].rows.as_deref_mut()
    }

    #[cold]
    fn begin(&mut self, group: &Group) {
        let outbox = match group.name.clone() {
            Some(name) => {
                self.outbox
                    .of_group(self.traces.len() as u32, name, Rc::clone(&self.current))
            }
            None => self.outbox.clone(),
        };
        let start = group
            .span
            .filter(|_| self.has_first_rows)
            .map(|(start, _)| start);
        let rows = Some(Box::new(RowBuilder::new(
            &self.setting,
            outbox.clone(),
            start,
        )));
        self.traces.push(Trace { outbox, rows });
    }

    /// Does `work` on a group's builder, if it has one.
    #[inline]
    pub fn with(
        &mut self,
        group: u32,
        groups: &[Group],
        work: impl FnOnce(&mut RowBuilder<'a>) -> Result<()>,
    ) -> Result<()> {
        let done = self.builder(group, groups).map_or(Ok(()), work);
        done.or_else(|error| self.fail(group, error))
    }

    /// The rows before the error are sent first.
    #[cold]
    fn fail(&mut self, group: u32, error: anyhow::Error) -> Result<()> {
        let trace = &mut self.traces[group as usize];
        if let Some(mut rows) = trace.rows.take() {
            rows.flush().ok();
        }
        match self.setting.request.options.by {
            Some(_) => trace.outbox.send(Event::GroupError(Error::of(error))),
            None => Err(error),
        }
    }

    /// Notes that a group of a live log has a new record.
    pub fn wake(&mut self, group: u32) {
        self.waiting.insert(group, None);
    }

    /// Does `work` on each group that may have something to hand over. One that is silent while
    /// others talk has a long pause of its own.
    pub fn pause(
        &mut self,
        pause: Pause,
        groups: &[Group],
        mut work: impl FnMut(u32, &mut RowBuilder<'a>, Pause) -> Result<()>,
    ) -> Result<()> {
        let now = Instant::now();
        for (group, since) in std::mem::take(&mut self.waiting) {
            let is_long =
                pause == Pause::Long || since.is_some_and(|since| now - since >= LONG_PAUSE);
            if is_long || since.is_none() {
                let pause = if is_long { Pause::Long } else { Pause::Brief };
                self.with(group, groups, |rows| work(group, rows, pause))?;
            }
            if !is_long {
                self.waiting.insert(group, since.or(Some(now)));
            }
        }
        Ok(())
    }

    /// Sends the whole rows of every group, so that a log that never pauses holds few back.
    pub fn send_rows(&mut self) -> Result<()> {
        self.builders()
            .filter(|rows| rows.has_unsent_rows())
            .try_for_each(|rows| rows.send(false))
    }

    /// Sends all that has been read, before an error.
    pub fn flush(&mut self) -> Result<()> {
        self.builders().try_for_each(RowBuilder::flush)
    }

    fn builders(&mut self) -> impl Iterator<Item = &mut RowBuilder<'a>> {
        self.traces.iter_mut().flat_map(|it| it.rows.as_deref_mut())
    }

    /// Ends a group's trace.
    pub fn finish(&mut self, group: u32, groups: &[Group], facts: &Facts) -> Result<()> {
        self.builder(group, groups);
        let end = groups[group as usize].span.map(|(_, end)| end);
        let rows = self.traces[group as usize].rows.take();
        let finished = rows.map_or(Ok(()), |mut rows| rows.finish(end, facts.clone()));
        finished.or_else(|error| self.fail(group, error))
    }
}
