//! An `StlMonitor` of any semantics behind one type.

use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, SemanticsKind,
    Time, Verdict,
    monitor::{BuildError, Output, Step, StlMonitor, StlMonitorBuilder, UpdateError},
};

use crate::output::{Value, Verdicts};

/// What moves a monitor on.
pub enum Action<'a> {
    Sample(&'a Step<'a>),
    Row(Time, &'a [f64]),
    Advance(Time),
    Finish,
}

pub trait Stream: Send {
    /// Appends the final verdicts, even beside an error: see `UpdateError::RowDropped`.
    fn act(&mut self, action: Action<'_>, finals: &mut Verdicts) -> Result<(), Box<UpdateError>>;
    /// Appends RoSI's open intervals.
    fn open(&mut self, verdicts: &mut Verdicts);
    fn frontier(&self) -> Option<Time>;
    fn reset(&mut self);
    fn memory_bytes(&self) -> usize;
    fn cache_len(&self) -> usize;
}

pub fn build(
    builder: StlMonitorBuilder,
    semantics: SemanticsKind,
) -> Result<Box<dyn Stream>, BuildError> {
    Ok(match semantics {
        SemanticsKind::DelayedQuantitative => {
            Box::new(builder.semantics(DelayedQuantitative).build()?)
        }
        SemanticsKind::DelayedQualitative => {
            Box::new(builder.semantics(DelayedQualitative).build()?)
        }
        SemanticsKind::EagerQualitative => Box::new(builder.semantics(EagerQualitative).build()?),
        SemanticsKind::Rosi => Box::new(builder.semantics(Rosi).build()?),
    })
}

impl<S: Semantics<Value: Into<Value> + Send> + Send> Stream for StlMonitor<S> {
    fn act(&mut self, action: Action<'_>, finals: &mut Verdicts) -> Result<(), Box<UpdateError>> {
        let output: Output<'_, S::Value> = match action {
            Action::Sample(step) => self.update(step),
            Action::Row(time, row) => self.update_row(time, row),
            Action::Advance(time) => self.advance(time),
            Action::Finish => self.finish(),
        };
        append(finals, output.finals());
        output.error().map_or(Ok(()), |e| Err(Box::new(e.clone())))
    }

    fn open(&mut self, verdicts: &mut Verdicts) {
        let open = self.open();
        verdicts.reserve(open.len());
        append(verdicts, open);
    }

    fn frontier(&self) -> Option<Time> {
        self.frontier()
    }

    fn reset(&mut self) {
        self.reset();
    }

    fn memory_bytes(&self) -> usize {
        self.memory_bytes()
    }

    fn cache_len(&self) -> usize {
        self.cache_len()
    }
}

#[inline]
fn append<V: Copy + Into<Value>>(to: &mut Verdicts, verdicts: &[Verdict<V>]) {
    for verdict in verdicts {
        to.push(Verdict {
            property: verdict.property,
            time: verdict.time,
            value: verdict.value.into(),
        });
    }
}
