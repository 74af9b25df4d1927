//! One property for one key.

use mstlo_runtime::{Span, StepError, Time, row_engine::Given};

use crate::{
    Event, Kind,
    alarms::{Alarms, Stretch},
    engine::{Engine, Spare},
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
#[derive(Clone)]
pub(crate) struct Buffers {
    /// A key's signals at one instant: each one's value or NaN, and whether it has a sample.
    pub instant: Vec<(f64, bool)>,
    /// One for each property.
    pub spares: Vec<Spare>,
    row: Vec<f64>,
    sampled: Vec<bool>,
    spans: Vec<Span<bool>>,
}

impl Buffers {
    pub fn new(program: &Program) -> Self {
        let engines = program.properties.iter().map(|it| it.engine.clone());
        Self {
            instant: Vec::new(),
            spares: engines.map(Spare::new).collect(),
            row: Vec::new(),
            sampled: Vec::new(),
            spans: Vec::new(),
        }
    }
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
    pub alarms: Alarms,
    /// With a period, the last row that was defined. It stands in for one that is not.
    pub last_row: Vec<f64>,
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
        let running = (self.running).get_or_insert_with(|| Running::new(property, time, age, cx));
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

    /// Whether some instant of `stretch` is undecided.
    pub fn is_open(&self, stretch: Stretch) -> bool {
        (self.running.as_ref()).is_some_and(|it| it.alarms.is_open(stretch))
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
    fn new(
        property: &Property,
        start: i64,
        age: impl Fn(usize) -> i64,
        cx: &mut Context<'_>,
    ) -> Self {
        let ages: Vec<i64> = property.signals.iter().map(|&it| age(it)).collect();
        let at = |ticks: i64| start.saturating_add(ticks.saturating_mul(cx.program.tick()));
        let end = property.ticks.end.map_or(i64::MAX, |last| at(last + 1));
        Self {
            alarms: Alarms::new((at(property.ticks.start), end)),
            engine: Engine::new(&ages, &mut cx.buffers.spares[property.index]),
            last_row: Vec::new(),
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
            ..
        } = cx.buffers;
        let own = || property.signals.iter().map(|&it| (it, instant[it]));
        row.clear();
        row.extend(own().map(|(signal, it)| cx.program.signals.for_engine(signal, it.0)));
        sampled.clear();
        sampled.extend(own().map(|(_, it)| it.1));
        let result = self.take_row(property, time, cx.buffers);
        match result {
            Ok(()) => {
                if cx.program.period.is_some() {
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

    /// Keeps the values of the newest row through `time`.
    fn hold(
        &mut self,
        property: &Property,
        time: i64,
        cx: &mut Context<'_>,
    ) -> Result<(), StepError<String>> {
        let buffers = &mut *cx.buffers;
        if cx.program.period.is_some() {
            buffers.row.clone_from(&self.last_row);
            buffers.sampled.clear();
            buffers.sampled.resize(self.last_row.len(), false);
            self.take_row(property, time, buffers)?;
        } else {
            buffers.spans.clear();
            let engine = self.engine.live(&mut buffers.spares[property.index]);
            engine.advance(Time::from_nanos(time), &mut buffers.spans)?;
        }
        self.report(property, time, cx);
        Ok(())
    }

    /// Gives the engine the row in the buffers, and leaves there the spans that it decides.
    fn take_row(
        &mut self,
        property: &Property,
        time: i64,
        buffers: &mut Buffers,
    ) -> Result<(), StepError<String>> {
        buffers.spans.clear();
        let engine = self.engine.live(&mut buffers.spares[property.index]);
        let scale = property.scale;
        let row = Given {
            time: Time::from_nanos(if scale > 1 {
                time.div_euclid(scale)
            } else {
                time
            }),
            signals: &buffers.row,
            sampled: Some(&buffers.sampled),
            params: &property.params,
        };
        let mut result = engine.step_row(row, &mut buffers.spans);
        if scale > 1 {
            let unscaled =
                |it: Time| Time::from_nanos(it.as_nanos() * scale + time.rem_euclid(scale));
            for span in &mut buffers.spans {
                (span.start, span.end) = (unscaled(span.start), unscaled(span.end));
            }
            if let Err(StepError::NanMargin { time, .. } | StepError::StateTooLarge { time, .. }) =
                &mut result
            {
                *time = unscaled(*time);
            }
        }
        result
    }

    /// Turns the spans in the buffers, which the trace through `time` decided, into events. Their
    /// values are for the key's trace to add.
    fn report(&mut self, property: &Property, time: i64, cx: &mut Context<'_>) {
        self.alarms.give(time.saturating_add(cx.program.tick()));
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
                (cx.out).alarm(Event::alarm(Kind::Cleared, &property.name, cleared, time));
            }
        }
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
