//! Reads the signals of a request from a recording of channels.

use anyhow::{Result, ensure};

use super::files::channels::{Channels, MessageBlock, Order, Pick, Picks, Sink};
use super::names::Found;
use super::number::NumberColumn;
use crate::cells::Cell;
use crate::context::Context;
use crate::error::refuse;
use crate::rows::{Samples, rising_steps};
use crate::table::Pause;
use crate::text::quoted;
use crate::times::TimeStyle;

/// A signal that the recording has.
struct Target<'a> {
    signal: usize,
    field: &'a Found,
    /// It is text or a state, so a value that has a name is read as that.
    takes_labels: bool,
    /// The topic of its samples, once it has one.
    topic: Option<usize>,
    /// The time of its last sample.
    sampled: i64,
}

/// Hands the values of a scan to the rows.
struct Forwarder<'s, 'r, 'a> {
    samples: &'s mut Samples<'r, 'a>,
    context: &'s Context<'s>,
    targets: Vec<Target<'s>>,
    /// Samples become rows as they come, so they must be in order.
    is_streaming: bool,
    /// The format promises an order, so a step back is a fault that sorting would hide.
    must_rise: bool,
    /// The topic of all the signals, if they have one.
    only_topic: Option<usize>,
    /// The topic and time of the last message, and the time of the last sample.
    topic: usize,
    time: i64,
    sampled: i64,
    /// How much later than the first log of its run this one starts.
    shift: i64,
}

impl Forwarder<'_, '_, '_> {
    /// Whether messages are in order of time, of signals that had samples before, and with values
    /// that are exact and taken as they stand.
    fn is_plain(&self, block: &mut MessageBlock) -> bool {
        let (topic, times, picks) = (block.topic, &block.times, block.picks);
        let is_plain = |(pick, column): (&Pick, &mut NumberColumn)| {
            let target = &self.targets[pick.id];
            let is_taken = |values: &[f64]| {
                values.len() == times.len() && self.samples.takes_bare(target.signal, values)
            };
            target.topic == Some(topic) && column.exact_floats().is_some_and(is_taken)
        };
        self.shift == 0
            && times.last().is_some_and(|&last| last < i64::MAX)
            && (picks.is_empty() || times[0] >= self.sampled)
            && picks.is_sorted_by(|a, b| a.id < b.id)
            && times[rising_steps(times)..].is_sorted()
            && picks.iter().zip(&mut block.columns).all(is_plain)
    }
}

impl Sink for Forwarder<'_, '_, '_> {
    #[inline]
    fn message(&mut self, topic: Option<usize>, time: i64) -> Result<()> {
        let time = time.saturating_add(self.shift);
        if topic.is_some() && topic == self.only_topic {
            self.samples.next_message();
        }
        (self.topic, self.time) = (topic.unwrap_or(self.topic), time);
        self.samples.passes(time);
        Ok(())
    }

    #[inline]
    fn value(&mut self, id: usize, cell: Cell, label: Option<&str>) -> Result<()> {
        let (target, time) = (&mut self.targets[id], self.time);
        let before = if self.is_streaming {
            self.sampled
        } else {
            target.sampled
        };
        let name = || quoted(&target.field.name);
        if self.must_rise && time < before {
            let [time, before] = [time, before].map(|time| TimeStyle::Seconds.readable(time));
            refuse!(
                "time-order",
                "the time of {} goes backwards, to {time} from {before}; pass ⟦sort⟧",
                name()
            );
        }
        ensure!(time < i64::MAX, "a time of {} is out of range", name());
        (self.sampled, target.sampled) = (time, time);
        match target.topic.replace(self.topic) {
            None => self.samples.bind(target.signal, &target.field.name),
            Some(topic) if topic == self.topic => {}
            Some(_) => refuse!(
                "ambiguous-name",
                "two messages or groups have samples called {}; rename one where it is defined",
                quoted(&target.field.name)
            ),
        }
        let is_null = |label: &str| self.context.options.nulls.iter().any(|null| null == label);
        let label = label.filter(|label| target.takes_labels || is_null(label));
        let cell = label.map_or(cell, |label| Cell::Text(label.as_bytes()));
        self.samples.push(target.signal, time, cell)
    }

    fn messages(&mut self, mut block: MessageBlock) -> Result<()> {
        if !self.is_plain(&mut block) {
            return block.send_each(self);
        }
        (self.topic, self.time) = (block.topic, block.times[block.times.len() - 1]);
        for pick in block.picks {
            (self.sampled, self.targets[pick.id].sampled) = (self.time, self.time);
        }
        let signals = Vec::from_iter(block.picks.iter().map(|it| self.targets[it.id].signal));
        let columns = block.columns.into_iter().map(NumberColumn::floats);
        self.samples
            .extend(block.times, columns.collect(), &signals)
    }

    fn origin(&mut self, date: i64) {
        self.shift = self.samples.since_origin(date);
    }

    fn pause(&mut self, pause: Pause) -> Result<()> {
        // More may come at the newest time.
        self.samples.pause(pause, self.time.checked_sub(1))
    }
}

/// `found` has each signal's channel, in one of so many `topics`.
pub fn read(
    channels: &mut dyn Channels,
    topics: usize,
    found: &[(usize, Found)],
    context: &Context,
    samples: &mut Samples,
) -> Result<()> {
    let (mut by_topic, mut targets) = (vec![Vec::new(); topics], Vec::new());
    for (id, (signal, field)) in found.iter().enumerate() {
        for (topic, route) in &field.routes {
            let channel = route[0];
            by_topic[*topic].push(Pick { id, channel });
        }

        targets.push(Target {
            signal: *signal,
            field,
            takes_labels: !context.request.signals[*signal].kind.is_number(),
            topic: None,
            sampled: i64::MIN,
        });
    }
    let mut used = (0..topics).filter(|&topic| !by_topic[topic].is_empty());
    let only_topic = used.next().filter(|_| used.next().is_none());
    let order = channels.order();
    let is_ordered = match order {
        Order::None => false,
        Order::InEachTopic => only_topic.is_some(),
        Order::Live | Order::Steps | Order::Changes => true,
    };
    let is_streaming = is_ordered && samples.stream()?;
    if is_streaming && matches!(order, Order::InEachTopic | Order::Steps) {
        samples.take_whole_rows();
    }
    if matches!(order, Order::Steps | Order::Changes) {
        samples.expect_event_times();
    }
    let mut forwarder = Forwarder {
        is_streaming,
        must_rise: order != Order::None && !context.options.sort,
        only_topic,
        samples,
        context,
        targets,
        topic: 0,
        time: i64::MIN,
        sampled: i64::MIN,
        shift: 0,
    };
    let picks = Picks {
        by_topic,
        is_census: false,
    };
    channels.scan(&picks, context, &mut forwarder)?;
    for Target { signal, field, .. } in forwarder.targets.iter().filter(|it| it.topic.is_none()) {
        if context.extra.partial_rows {
            forwarder.samples.bind(*signal, &field.name);
        } else {
            // Another log of the run may have it.
            ensure!(context.is_part, "{} has no sample", quoted(&field.name));
        }
    }
    Ok(())
}
