//! One property for one key.

use std::collections::VecDeque;

use mstlo_runtime::{Span, StepError, Time};

use crate::{
    Event, Kind, Value,
    alarms::{Alarms, Stretch},
    journal::{Engine, Journal},
    notices::{Outbox, Problem},
    program::{Program, Property},
    signals::OtherTexts,
};

/// What the keys share during a call.
pub(crate) struct Context<'a> {
    pub program: &'a Program,
    pub texts: &'a OtherTexts,
    pub out: &'a mut Outbox,
    pub buffers: &'a mut Buffers,
}

/// Room that is used again for each row.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    /// A key's signals at one instant: each one's value or NaN, and whether it has a sample.
    pub instant: Vec<(f64, bool)>,
    row: Vec<f64>,
    sampled: Vec<bool>,
    spans: Vec<Span<bool>>,
}

#[derive(Clone)]
pub(crate) struct Monitor {
    /// `None` until the property starts.
    pub running: Option<Running>,
    /// The last instant that it has been given.
    pub reached: i64,
    /// Whether its next instant is a row even with no sample, as after its params have changed.
    pub needs_row: bool,
}

#[derive(Clone)]
pub(crate) struct Running {
    pub engine: Engine,
    /// Empty if the property cannot be saved.
    pub journal: Journal,
    pub alarms: Alarms,
    /// The newest row, and those that hold at an undecided instant: their times, and their values.
    pub times: VecDeque<i64>,
    pub values: VecDeque<f64>,
}

impl Monitor {
    pub const NEW: Self = Self {
        running: None,
        reached: i64::MIN,
        needs_row: false,
    };

    /// Takes the instant `time`, whose values are in the buffers. `age` gives a signal's age there.
    pub fn take(
        &mut self,
        property: &Property,
        time: i64,
        age: impl Fn(usize) -> i64,
        cx: &mut Context<'_>,
    ) {
        if time <= self.reached {
            return;
        }
        let own = || property.signals.iter().map(|&it| cx.buffers.instant[it]);
        let is_news = std::mem::take(&mut self.needs_row) || own().any(|(_, is_sample)| is_sample);
        let is_row = match self.running {
            Some(_) => is_news || cx.program.period.is_some(),
            None => own()
                .zip(&property.needs_value)
                .all(|(it, needed)| !needed || !it.0.is_nan()),
        };
        if !is_row {
            return;
        }
        self.reached = time;
        let had_started = self.running.is_some();
        let running = (self.running)
            .get_or_insert_with(|| Running::new(property, time, cx.program.tick(), age));
        let Err(error) = running.step(property, time, cx) else {
            return;
        };
        let is_undefined = matches!(
            error,
            StepError::NanMargin { .. } | StepError::UndefinedOperand { .. }
        );
        // A property that cannot start is tried at every instant, but only new values are news.
        if had_started || is_news {
            let problem = if is_undefined {
                Problem::Undefined
            } else {
                Problem::OverLimit
            };
            cx.out.notice(problem, time, error.to_string()).property = Some(property.name.clone());
        }
        if !had_started {
            self.running = None;
        } else if !is_undefined {
            self.restart(property, time, &error, cx.out);
        } else if let Err(error) = running.hold(property, time, cx) {
            self.restart(property, time, &error, cx.out);
        }
    }

    /// Says that the signals keep their values through `time`. It is for timed properties only.
    pub fn advance(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) {
        if time <= self.reached {
            return;
        }
        self.reached = time;
        if let Some(running) = &mut self.running
            && let Err(error) = running.hold(property, time, cx)
        {
            self.restart(property, time, &error, cx.out);
        }
    }

    /// The alarm that is raised, as an event of the given kind.
    pub fn alarm(&self, property: &Property, kind: Kind) -> Option<Event> {
        let raised = self.running.as_ref()?.alarms.raised?;
        Some(Event::alarm(kind, &property.name, raised, self.reached))
    }

    /// Ends the trace. The next instant that it takes starts another.
    pub fn stop(&mut self, property: &Property, out: &mut Outbox) {
        out.events
            .extend(self.alarm(property, Kind::Unresolved).map(|it| (it, None)));
        self.running = None;
    }

    #[cold]
    fn restart(
        &mut self,
        property: &Property,
        time: i64,
        error: &StepError<String>,
        out: &mut Outbox,
    ) {
        self.stop(property, out);
        self.needs_row = true;
        out.notice(Problem::Restarted, time, error.to_string())
            .property = Some(property.name.clone());
    }
}

impl Running {
    fn new(property: &Property, start: i64, tick: i64, age: impl Fn(usize) -> i64) -> Self {
        let mut engine = property.engine.clone();
        let ages: Vec<i64> = property.signals.iter().map(|&it| age(it)).collect();
        engine.set_first_ages(&ages);
        let at = |ticks: i64| start.saturating_add(ticks.saturating_mul(tick));
        let end = property.ticks.end.map_or(i64::MAX, |last| at(last + 1));
        Self {
            engine,
            journal: Journal {
                sampled_before: ages.iter().map(|&age| start.saturating_sub(age)).collect(),
                ..Journal::default()
            },
            alarms: Alarms::new((at(property.ticks.start), end)),
            times: VecDeque::new(),
            values: VecDeque::new(),
        }
    }

    fn step(
        &mut self,
        property: &Property,
        time: i64,
        cx: &mut Context<'_>,
    ) -> Result<(), StepError<String>> {
        let Buffers {
            instant,
            row,
            sampled,
            spans,
        } = cx.buffers;
        let own = || property.signals.iter().map(|&it| (it, instant[it]));
        row.clear();
        row.extend(own().map(|(signal, it)| cx.program.signals.for_engine(signal, it.0)));
        sampled.clear();
        sampled.extend(own().map(|(_, it)| it.1));
        spans.clear();
        let result = (self.engine).step_with(
            Time::from_nanos(time),
            row,
            Some(sampled),
            &property.params,
            spans,
        );
        match result {
            Ok(()) => {
                self.note_row(property, time, (row, sampled));
                // The instants just before this row are undecided too, unless the engine has had them.
                self.alarms.give(time);
                self.keep_row(time, own().map(|(_, it)| it.0));
                self.report(property, time, cx);
            }
            // It may have judged the instants before the row all the same.
            Err(_) if !spans.is_empty() => self.report(property, time - 1, cx),
            Err(_) => {}
        }
        result
    }

    /// Keeps the values of the newest row through `time`.
    fn hold(
        &mut self,
        property: &Property,
        time: i64,
        cx: &mut Context<'_>,
    ) -> Result<(), StepError<String>> {
        let Buffers {
            row,
            sampled,
            spans,
            ..
        } = cx.buffers;
        spans.clear();
        if cx.program.period.is_some() {
            let newest = self
                .values
                .range(self.values.len() - property.signals.len()..);
            row.clear();
            row.extend(
                (property.signals.iter().zip(newest))
                    .map(|(&signal, &it)| cx.program.signals.for_engine(signal, it)),
            );
            sampled.clear();
            sampled.resize(row.len(), false);
            (self.engine).step_with(
                Time::from_nanos(time),
                row,
                Some(sampled),
                &property.params,
                spans,
            )?;
            self.note_row(property, time, (row, sampled));
        } else {
            self.engine.advance(Time::from_nanos(time), spans)?;
        }
        self.report(property, time, cx);
        Ok(())
    }

    fn note_row(&mut self, property: &Property, time: i64, row: (&[f64], &[bool])) {
        if let Some(memory) = property.memory {
            self.journal.push(memory, time, row, &property.params);
        }
    }

    fn keep_row(&mut self, time: i64, values: impl ExactSizeIterator<Item = f64> + Clone) {
        let newest = self.values.len().saturating_sub(values.len());
        if let Some(&start) = self.times.back() {
            let bits = self.values.range(newest..).map(|it| it.to_bits());
            if bits.eq(values.clone().map(f64::to_bits)) {
                return;
            }
            if self.alarms.is_decided_from(start) {
                self.times.pop_back();
                self.values.truncate(newest);
            }
        }
        self.times.push_back(time);
        self.values.extend(values);
    }

    /// Turns the spans in the buffers, which the trace through `time` decided, into events.
    fn report(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) {
        self.alarms.give(time.saturating_add(cx.program.tick()));
        let spans = &cx.buffers.spans;
        for span in spans.iter().filter(|span| span.property == 0) {
            let news = self.alarms.decide(stretch(span), span.value);
            if let Some(raised) = news.raised {
                let fails_there = |it: &&Span<bool>| {
                    let (start, end) = stretch(it);
                    it.property > 0 && !it.value && (start..end).contains(&raised.0)
                };
                let cause = spans
                    .iter()
                    .filter(fails_there)
                    .map(|it| it.property - 1)
                    .min();
                cx.out.alarm(Event {
                    values: self.values_at(property, raised.0, cx),
                    values_now: self.values_at(property, time, cx),
                    because: Some(property.causes[cause.unwrap_or(0)].clone()),
                    ..Event::alarm(Kind::Raised, &property.name, raised, time)
                });
            }
            if let Some(cleared) = news.cleared {
                (cx.out).alarm(Event::alarm(Kind::Cleared, &property.name, cleared, time));
            }
        }
        let needed_from = self.alarms.first_undecided();
        while self.times.get(1).is_some_and(|&next| next <= needed_from) {
            self.times.pop_front();
            self.values.drain(..property.signals.len());
        }
        // Between rows, the comparison has kept its value.
        if let Some(error) = self.engine.take_undefined() {
            (cx.out.notice(Problem::Undefined, time, error.to_string())).property =
                Some(property.name.clone());
        }
    }

    fn values_at(&self, property: &Property, time: i64, cx: &Context<'_>) -> Vec<(String, Value)> {
        let row = self
            .times
            .partition_point(|&it| it <= time)
            .saturating_sub(1);
        let values = self.values.range(row * property.signals.len()..);
        let signals = &cx.program.signals;
        let named = |(&signal, &number): (&usize, &f64)| {
            Some((
                signals.all[signal].name.clone(),
                signals.value(signal, number, cx.texts)?,
            ))
        };
        property
            .signals
            .iter()
            .zip(values)
            .filter_map(named)
            .collect()
    }
}

fn stretch(span: &Span<bool>) -> Stretch {
    (span.start.as_nanos(), span.end.as_nanos())
}
