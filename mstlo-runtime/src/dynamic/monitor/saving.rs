//! `StlMonitor::save` and `restore`.
//!
//! The fields are the [`Description`], the variables, the names of the signals, params and the
//! engine's parts, and then the state of the intake and of the engine.

use alloc::{format, string::String, vec::Vec};
use core::any::Any;

use super::{
    StlMonitor, StlMonitorBuilder, UpdateError, Variables,
    saved_description::{Description, FormKind},
};
use crate::{
    Alarm, Form, RobustnessInterval, Semantics, Span, Verdict,
    dynamic::saving::{Field, Format, Restored, StateError, ensure, read_exactly, write_all},
};

const FORMAT: Format = Format {
    magic: *b"mstloMon",
    version: 1,
    name: "a monitor",
};

impl Description {
    /// The description in what [`StlMonitor::save`] returned.
    pub fn of(bytes: &[u8]) -> Restored<Self> {
        FORMAT.open(bytes, |bytes| Self::read(&mut core::mem::take(bytes)))
    }
}

impl<S: Semantics, F: Form<S::Value>> StlMonitor<S, F> {
    /// Everything that the monitor is and has seen, as bytes for [`restore`](Self::restore): its
    /// spec and settings, its windows, the samples that wait, and its variables. Later versions of
    /// mstlo will open them. They grow with what the windows hold, and not with the trace.
    ///
    /// ```
    /// # use mstlo_runtime::{DelayedQualitative, formula::parse_stl, monitor::StlMonitor};
    /// # use std::time::Duration;
    /// let builder = StlMonitor::builder().formula(parse_stl("F[0, 2] ack > 0")?);
    /// let mut monitor = builder.semantics(DelayedQualitative).build()?;
    /// monitor.update_row(Duration::ZERO, &[0.0]);
    /// let bytes = monitor.save()?;
    ///
    /// let mut restored = StlMonitor::<DelayedQualitative>::restore(&bytes)?;
    /// let output = restored.advance(Duration::from_secs(2));
    /// assert_eq!(output.to_string(), "t=0s: false");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The algorithm is [`Naive`](super::Algorithm::Naive), or the formula was made by combinators and its text
    /// is longer than 64 kB or nested more deeply than the parser allows.
    pub fn save(&self) -> Result<Vec<u8>, StateError> {
        self.description.spec.check()?;
        let bytes = self.to_bytes()?;
        // Text that was printed has never been read, and a fault must show while the state lives.
        if self.description.spec.is_printed {
            Self::restore(&bytes)?;
        }
        Ok(bytes)
    }

    fn to_bytes(&self) -> Result<Vec<u8>, StateError> {
        let (intake, stepper) = (&self.intake, &self.intake.stepper);
        FORMAT.seal(|bytes| {
            self.description.write(bytes);
            stepper.params.passed_values().write(bytes);
            write_all(self.signals(), bytes);
            write_all(stepper.engine.state_names(), bytes);
            stepper.params.save(bytes);
            intake.synchronizer.save(bytes);
            (stepper.frontier, (stepper.origin, stepper.last_row)).write(bytes);
            write_all(&stepper.held, bytes);
            stepper.early_samples.write(bytes);
            (stepper.is_finished, intake.refusals).write(bytes);
            self.finals_are_owed.write(bytes);
            if self.finals_are_owed {
                write_items(&stepper.finals, bytes);
            }
            stepper.engine.save(bytes)
        })
    }

    /// The monitor that [`save`](Self::save) was called on, which goes on exactly as that one would.
    ///
    /// It has its own [`variables`](Self::variables), and needs new signal handles. It is always
    /// interpreted, even if its formula came from `stl!`.
    ///
    /// # Errors
    ///
    /// The bytes are damaged, cut short, from a newer version, or from a monitor of another semantics
    /// or form of output.
    pub fn restore(bytes: &[u8]) -> Result<Self, StateError> {
        FORMAT.open(bytes, |bytes| {
            let mut monitor = Self::as_described(bytes)?;
            monitor.restore_state(bytes).map(|()| monitor)
        })
    }

    /// A monitor that has seen no input.
    fn as_described(bytes: &mut &[u8]) -> Restored<Self> {
        let description = Description::read(bytes)?;
        let (semantics, form) = (description.semantics, description.form);
        if (semantics, form) != (S::KIND, FormKind::of::<F>()) {
            return Err(StateError::new(format!(
                "the state is that of an `StlMonitor<{semantics:?}, {form:?}>`, and not of an \
                 `StlMonitor<{:?}, {:?}>`",
                S::KIND,
                F::default(),
            )));
        }
        let variables = Variables::new();
        for (name, value) in Vec::<(String, f64)>::read(bytes)? {
            variables.set(&name, value);
        }
        let builder = StlMonitorBuilder::<S, F>::with_choices(description.choices);
        let builder = builder.spec(description.spec.parse()?).variables(variables);
        let monitor = (builder.build()).map_err(|error| {
            StateError::new(format!("the saved monitor cannot be built: {error}"))
        })?;
        let (signals, parts): (Vec<String>, Vec<u64>) = Field::read(bytes)?;
        if signals != monitor.signals() || parts != monitor.intake.stepper.engine.state_names() {
            return Err(StateError::new(
                "the saved state does not fit what its spec now means",
            ));
        }
        Ok(monitor)
    }

    fn restore_state(&mut self, bytes: &mut &[u8]) -> Restored {
        let (signals, intake) = (self.signals().len(), &mut self.intake);
        let stepper = &mut intake.stepper;
        stepper.params.restore(bytes)?;
        intake.synchronizer.restore(bytes)?;
        (stepper.frontier, (stepper.origin, stepper.last_row)) = Field::read(bytes)?;
        stepper.held = read_exactly(bytes, stepper.held.len())?.into();
        stepper.early_samples = Field::read(bytes)?;
        ensure([0, signals].contains(&stepper.early_samples.len()))?;
        (stepper.is_finished, intake.refusals) = Field::read(bytes)?;
        self.finals_are_owed = bool::read(bytes)?;
        if self.finals_are_owed {
            read_items(&mut stepper.finals, bytes)?;
            let properties = self.properties.all().len();
            ensure(stepper.finals.iter().all(|it| F::property(it) < properties))?;
            // Only an update that finds an error looks for owed verdicts. It clears the error unseen.
            intake.errors.push(UpdateError::ForeignHandle);
        }
        stepper.engine.restore(bytes)?;
        if stepper.is_finished {
            intake.finish();
        }
        Ok(())
    }
}

/// Defines how a list of what any monitor reports is saved.
macro_rules! items {
    ($($item:ty),*) => {
        fn write_items(items: &dyn Any, bytes: &mut Vec<u8>) {
            $(items.downcast_ref::<Vec<$item>>().inspect(|items| items.write(bytes));)*
        }

        fn read_items(items: &mut dyn Any, bytes: &mut &[u8]) -> Restored {
            $(if let Some(items) = items.downcast_mut::<Vec<$item>>() {
                *items = Field::read(bytes)?;
            })*
            Ok(())
        }
    };
}

items!(
    Verdict<f64>,
    Verdict<bool>,
    Verdict<RobustnessInterval>,
    Span<f64>,
    Span<bool>,
    Span<RobustnessInterval>,
    Alarm
);
