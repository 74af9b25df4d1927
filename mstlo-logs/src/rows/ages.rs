//! Finds the stretches in which a signal had no sample for too long.

use anyhow::Result;

use crate::event::{Event, Outbox, Stale};
use crate::request::Request;

/// The time of each signal's last sample, or of the trace's start.
pub struct Ages<'a> {
    request: &'a Request,
    outbox: Outbox,
    max_age: i64,
    sampled: Vec<i64>,
}

impl<'a> Ages<'a> {
    /// `None` without `--max-age`.
    pub fn new(request: &'a Request, outbox: &Outbox, start: i64) -> Option<Self> {
        let max_age = request.options.max_age?;
        Some(Self {
            request,
            outbox: outbox.clone(),
            max_age,
            sampled: vec![start; request.signals.len()],
        })
    }

    pub fn sampled(&self) -> Vec<i64> {
        self.sampled.clone()
    }

    /// A signal has a sample at `time`, or the trace ends there.
    #[inline]
    pub fn renew(&mut self, signal: usize, time: i64) -> Result<()> {
        let from = std::mem::replace(&mut self.sampled[signal], time).saturating_add(self.max_age);
        if from >= time {
            return Ok(());
        }
        let signal = self.request.signals[signal].name.clone();
        self.outbox.send(Event::Stale(Stale {
            signal,
            from,
            until: time,
        }))
    }
}
