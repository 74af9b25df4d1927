//! A property that has started for one key: rows go to its engine, and spans become events.
//!
//! Most rows change no comparison. If holding them leads to no failure either, a parked engine is
//! left behind, and has the next row that changes one.

use mstlo_runtime::{
    Span, StepError, Time,
    row_engine::{Given, Refusable},
};

use crate::{
    Event, Kind,
    alarms::{Alarms, Stretch},
    context::{Buffers, Context},
    engine::{Engine, LiveEngine},
    notices::Problem,
    program::Property,
};

/// How far a copy of an engine is run on, in nanoseconds: over two years.
const FAR_AHEAD: i64 = 1 << 56;

#[derive(Clone)]
pub(crate) struct Running {
    pub engine: Engine,
    pub alarms: Alarms,
    /// For a clocked engine, the last row that was defined. It stands in for one that is not.
    pub last_row: Vec<f64>,
    /// The atoms of the newest row, if they are known.
    truths: Option<u64>,
    outlook: Outlook,
}

/// What comes if the atoms of the newest row hold.
#[derive(Clone, Copy, PartialEq)]
enum Outlook {
    Unknown,
    Failure,
    NoFailureThrough(i64),
}

impl Running {
    pub fn new(
        property: &Property,
        start: i64,
        age: impl Fn(usize) -> i64,
        cx: &mut Context<'_>,
    ) -> Self {
        let ages: Vec<i64> = property.signals.iter().map(|&it| age(it)).collect();
        let at = |ticks: i64| start.saturating_add(ticks.saturating_mul(cx.program.tick()));
        let end = property.ticks.end.map_or(i64::MAX, |last| at(last + 1));
        let engine = Engine::new(&ages, &mut cx.buffers.spares[property.index]);
        Self::of(
            engine,
            Alarms::new((at(property.ticks.start), end)),
            Vec::new(),
        )
    }

    pub fn of(engine: Engine, alarms: Alarms, last_row: Vec<f64>) -> Self {
        Self {
            engine,
            alarms,
            last_row,
            truths: None,
            outlook: Outlook::Unknown,
        }
    }

    /// Takes the instant in the buffers as a row.
    pub fn step(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) -> Refusable {
        let Buffers {
            instant,
            row,
            sampled,
            truths,
            ..
        } = cx.buffers;
        let own = || property.signals.iter().map(|&it| (it, instant[it]));
        row.clear();
        row.extend(own().map(|(signal, it)| cx.program.signals.for_engine(signal, it.0)));
        sampled.clear();
        sampled.extend(own().map(|(_, it)| it.1));
        let truths = truths[property.index]
            .as_mut()
            .filter(|_| self.engine.is_parked());
        let given = Given::complete(Time::from_nanos(time), row, &property.params);
        let truths = truths.and_then(|it| it.of(given));
        if truths.is_none() || truths != self.truths {
            (self.truths, self.outlook) = (truths, Outlook::Unknown);
        } else if self.outlook == Outlook::Unknown && self.alarms.raised.is_none() {
            self.outlook = self.look_ahead(property, time, cx.buffers);
        }
        if self.has_no_failure_through(time) {
            return Ok(());
        }
        let result = self.take_row(property, time, cx.buffers);
        match result {
            Ok(()) => {
                if property.is_clocked {
                    self.last_row.clone_from(&cx.buffers.row);
                }
                self.report(property, time, cx);
            }
            // It may have judged the instants before the row all the same.
            Err(_) if !cx.buffers.spans.is_empty() => self.report(property, time - 1, cx),
            Err(_) => {}
        }
        result
    }

    /// Keeps the values of the newest row through `time`. A clocked engine goes on by one tick.
    pub fn hold(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) -> Refusable {
        if self.has_no_failure_through(time) {
            return Ok(());
        }
        let buffers = &mut *cx.buffers;
        if property.is_clocked {
            buffers.row.clone_from(&self.last_row);
            buffers.sampled.clear();
            buffers.sampled.resize(self.last_row.len(), false);
            self.take_row(property, time, buffers)?;
        } else {
            let engine = self.engine.live(&mut buffers.spares[property.index]);
            advance(engine, property, time, &mut buffers.spans)?;
        }
        self.report(property, time, cx);
        Ok(())
    }

    /// Whether its engine can be left behind through `time`, if the atoms hold.
    pub fn has_no_failure_through(&self, time: i64) -> bool {
        matches!(self.outlook, Outlook::NoFailureThrough(last) if time <= last)
    }

    fn look_ahead(&self, property: &Property, time: i64, buffers: &mut Buffers) -> Outlook {
        let last = time.saturating_add(FAR_AHEAD);
        let copy = self.engine.copy(&mut buffers.spares[property.index]);
        match advance(copy, property, last, &mut buffers.spans) {
            Ok(()) if buffers.spans.iter().all(|it| it.value) => Outlook::NoFailureThrough(last),
            _ => Outlook::Failure,
        }
    }

    /// Gives the engine the row in the buffers, and leaves there the spans that it decides.
    fn take_row(&mut self, property: &Property, time: i64, buffers: &mut Buffers) -> Refusable {
        let engine = self.engine.live(&mut buffers.spares[property.index]);
        in_engine_time(property, time, &mut buffers.spans, |time, spans| {
            let row = Given {
                time,
                signals: &buffers.row,
                sampled: Some(&buffers.sampled),
                params: &property.params,
            };
            engine.step_row(row, spans)
        })
    }

    /// Turns the spans in the buffers, which the trace through `time` decided, into events. Their
    /// values are for the key's trace to add.
    fn report(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) {
        let spans = &cx.buffers.spans;
        for span in spans.iter().filter(|span| span.property == 0) {
            let changes = self.alarms.decide(stretch(span), span.value);
            if let Some(raised) = changes.raised {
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
                    because: Some(property.causes[cause.unwrap_or(0)].clone()),
                    ..Event::alarm(Kind::Raised, &property.name, raised, time)
                });
            }
            if let Some(cleared) = changes.cleared {
                self.outlook = Outlook::Unknown;
                (cx.out).alarm(Event::alarm(Kind::Cleared, &property.name, cleared, time));
            }
        }
        self.alarms.give(time.saturating_add(cx.program.tick()));
        // Between rows, the comparison has kept its value.
        let engine = self.engine.live(&mut cx.buffers.spares[property.index]);
        if let Some(error) = engine.take_undefined() {
            (cx.out.notice(Problem::Undefined, time, error.to_string())).property =
                Some(property.name.clone());
        }
    }
}

fn stretch(span: &Span<bool>) -> Stretch {
    (span.start.as_nanos(), span.end.as_nanos())
}

fn advance(
    engine: &mut LiveEngine,
    property: &Property,
    time: i64,
    spans: &mut Vec<Span<bool>>,
) -> Refusable {
    in_engine_time(property, time, spans, |time, spans| {
        engine.advance(time, spans)
    })
}

/// Makes a call of the property's engine at `time`, and puts what that gives in the trace's time.
fn in_engine_time(
    property: &Property,
    time: i64,
    spans: &mut Vec<Span<bool>>,
    call: impl FnOnce(Time, &mut Vec<Span<bool>>) -> Refusable,
) -> Refusable {
    spans.clear();
    let scale = property.scale;
    if scale == 1 {
        return call(Time::from_nanos(time), spans);
    }
    let mut result = call(Time::from_nanos(time.div_euclid(scale)), spans);
    let unscaled = |it: Time| Time::from_nanos(it.as_nanos() * scale + time.rem_euclid(scale));
    for span in spans {
        (span.start, span.end) = (unscaled(span.start), unscaled(span.end));
    }
    if let Err(StepError::NanMargin { time, .. } | StepError::StateTooLarge { time, .. }) =
        &mut result
    {
        *time = unscaled(*time);
    }
    result
}
