//! One property for one key.

use mstlo_runtime::StepError;

use crate::{
    Event, Kind,
    alarms::Stretch,
    context::Context,
    notices::{Outbox, Problem},
    program::Property,
    running::Running,
};

#[derive(Clone)]
pub(crate) struct Monitor {
    /// `None` until the property starts.
    pub running: Option<Running>,
    /// The last instant that it has been given.
    pub reached: i64,
    /// Whether its next instant is a row even with no sample, as after its params have changed.
    pub needs_row: bool,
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
            Some(_) => is_news || property.is_clocked,
            None => own()
                .zip(&property.needs_value)
                .all(|(it, needed)| !needed || !it.0.is_nan()),
        };
        if !is_row {
            if self.running.is_some() && cx.program.period.is_some() {
                self.advance(property, time, cx);
            }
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

    /// Says that the signals keep their values through `time`. It is not for a clocked engine.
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

    /// Whether some instant of `stretch` may be undecided.
    pub fn is_open(&self, property: &Property, stretch: Stretch) -> bool {
        let is_recent = stretch.1 > self.reached.saturating_sub(property.horizon);
        is_recent && (self.running.as_ref()).is_some_and(|it| it.alarms.is_open(stretch))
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
