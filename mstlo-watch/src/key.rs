//! One key's messages: their clock, which may jump, and what becomes of their samples.

use std::sync::Arc;

use mstlo_runtime::Time;

use crate::{
    context::Context,
    notices::{Notices, Problem},
    program::Program,
    trace::{Placed, Trace},
};

/// Times are within this of 0, about 146 years, so that no two are too far apart to subtract.
pub(crate) const MAX_TIME: i64 = (1 << 62) - 1;

/// After this many messages in a row that are too old, the key's clock is taken to have jumped.
const OLD_MESSAGES_IN_A_JUMP: u8 = 3;

/// Samples, as the positions of their signals and their values.
pub(crate) type Samples = Vec<(usize, f64)>;

#[derive(Clone)]
pub(crate) struct Key {
    pub name: Option<Arc<str>>,
    pub trace: Trace,
    /// The newest time of its messages; `None` for an expected key that has had none.
    pub newest: Option<i64>,
    /// Whether `newest` may move other keys, which under `max_jump` takes a second message.
    pub is_confirmed: bool,
    /// A message that is far from `newest`, until the next one shows whether the clock has jumped.
    pub set_aside: Option<(i64, Samples)>,
    /// How many messages in a row have been too old.
    pub old_messages: u8,
    pub notices: Notices,
    /// The fleet's time at its last message.
    pub heard_at: i64,
    /// While `advance` passes it by: the time through which that is known to give no event.
    pub quiet_through: Option<i64>,
    /// Whether it has had a message since it was last advanced.
    pub has_spoken: bool,
    /// Whether it is among the keys that a store does not have as they are.
    pub is_unsaved: bool,
}

impl Key {
    pub fn new(name: Option<Arc<str>>, program: &Program, start: i64) -> Self {
        Self {
            name,
            trace: Trace::new(program, start),
            newest: None,
            is_confirmed: false,
            set_aside: None,
            old_messages: 0,
            notices: Notices::default(),
            heard_at: start,
            quiet_through: None,
            has_spoken: false,
            is_unsaved: false,
        }
    }

    pub fn take_message(&mut self, time: i64, samples: &[(usize, f64)], cx: &mut Context<'_>) {
        self.has_spoken = true;
        let (Some(max_jump), Some(newest)) = (cx.program.options.max_jump, self.newest) else {
            self.is_confirmed = cx.program.options.max_jump.is_none();
            return self.accept(time, samples, cx);
        };
        let is_far = time.abs_diff(newest) > max_jump.as_nanos().unsigned_abs();
        let is_same_side =
            |aside: &mut (i64, Samples)| is_far && (aside.0 > newest) == (time > newest);
        if self.set_aside.as_ref().is_some_and(|aside| aside.0 == time) {
            // One message that comes twice, or in parts, confirms nothing.
            let aside = &mut self.set_aside.as_mut().expect("it has a time").1;
            aside.retain(|old| samples.iter().all(|new| new.0 != old.0));
            return aside.extend(samples);
        }
        if let Some((first_time, first_samples)) = self.set_aside.take_if(is_same_side) {
            if time < newest {
                self.restart(first_time, newest, cx);
            }
            self.accept(first_time, &first_samples, cx);
        } else {
            self.skip_set_aside(cx);
            if is_far {
                self.set_aside = Some((time, samples.to_vec()));
                return;
            }
        }
        self.is_confirmed |= time != newest;
        self.accept(time, samples, cx);
    }

    /// Ends its trace at `time`, or at its own newest.
    pub fn end(&mut self, time: i64, cx: &mut Context<'_>) {
        self.skip_set_aside(cx);
        self.trace
            .end(self.newest.map_or(time, |it| it.max(time)), cx);
    }

    /// Judges it through `time`, which is `step` after the fleet's last advance. If it is silent, it
    /// finds out for how long advances can pass it by.
    pub fn advance(&mut self, time: i64, step: i64, cx: &mut Context<'_>) {
        self.trace.judge_through(time, false, cx);
        if std::mem::take(&mut self.has_spoken) || step <= 0 {
            return;
        }
        let through = match cx.program.period.filter(|_| cx.program.has_clocked_engine) {
            // Filling in ticks costs as much now as later.
            Some(period) => (self.trace.tick_through(cx.program, time)).saturating_add(period - 1),
            None => {
                // Looking ahead by a multiple of its silence makes the looks few.
                let silence = time.saturating_sub(self.newest.unwrap_or(self.trace.start));
                let ahead = silence.max(step.saturating_mul(32)).saturating_mul(8);
                let limit = time.max(self.trace.judged).saturating_add(ahead);
                // It is tried out on copies, and bytes are quicker to copy than engines.
                self.trace.park(&mut cx.buffers.spares);
                self.trace.quiet_through(limit.min(MAX_TIME), step, cx)
            }
        };
        self.quiet_through = (through > time).then_some(through);
    }

    fn accept(&mut self, time: i64, samples: &[(usize, f64)], cx: &mut Context<'_>) {
        let (program, lateness) = (cx.program, cx.program.options.lateness.as_nanos());
        let tick = self.trace.nearest_tick(program, time);
        let newest = self.newest.map_or(tick, |it| it.max(tick));
        self.newest = Some(newest);
        self.trace.note_message(program, tick);
        let limit = newest.saturating_sub(lateness).saturating_sub(1);
        let most = program.options.max_waiting;
        let mut has_room = self.trace.waiting.len() < most;
        if !has_room {
            self.trace.judge_through(limit, false, cx);
            has_room = self.trace.waiting.len() < most;
        }
        if has_room {
            self.place(time, tick, samples, cx);
        } else {
            let reason = format!("the limit of {most} samples already waits; lower the lateness");
            cx.out.notice(Problem::OverLimit, time, reason);
        }
        self.trace.judge_through(limit, lateness == 0, cx);
    }

    fn place(&mut self, time: i64, tick: i64, samples: &[(usize, f64)], cx: &mut Context<'_>) {
        let program = cx.program;
        let has_jumped =
            self.old_messages >= OLD_MESSAGES_IN_A_JUMP && program.options.max_jump.is_none();
        let mut is_old = false;
        for &(signal, value) in samples {
            let (problem, reason) = match self.trace.place(program, signal, tick, value) {
                Placed::OnTime => continue,
                Placed::Repeated => {
                    cx.out.repeated += 1;
                    continue;
                }
                Placed::Late(from) => {
                    let from = Time::from_nanos(from);
                    (
                        Problem::Late,
                        format!("its instant had been judged, so it counts from {from}"),
                    )
                }
                Placed::TooOld(latest) => {
                    is_old = true;
                    let reason = format!(
                        "it is older than the signal's sample at {}",
                        Time::from_nanos(latest)
                    );
                    match has_jumped {
                        true => (
                            Problem::AlwaysTooOld,
                            reason + "; if the key's clock can jump, set max_jump",
                        ),
                        false => (Problem::TooOld, reason),
                    }
                }
            };
            cx.out.notice(problem, time, reason).signal =
                Some(program.signals.all[signal].name.clone());
        }
        self.old_messages = if is_old {
            self.old_messages.saturating_add(1)
        } else {
            0
        };
    }

    fn skip_set_aside(&mut self, cx: &mut Context<'_>) {
        if let Some((time, _)) = self.set_aside.take() {
            let newest = Time::from_nanos(self.newest.unwrap_or_default());
            let reason = format!(
                "its time is more than max_jump from {newest}, and no next message confirmed it"
            );
            cx.out.notice(Problem::Jump, time, reason);
        }
    }

    fn restart(&mut self, time: i64, newest: i64, cx: &mut Context<'_>) {
        self.trace.end(newest, cx);
        let reason = format!(
            "the key's clock went back from {}",
            Time::from_nanos(newest)
        );
        cx.out.notice(Problem::Restarted, time, reason);
        (self.trace, self.newest) = (Trace::new(cx.program, time), None);
    }
}
