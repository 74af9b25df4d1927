//! Finds the rows at which a property is undefined before a monitor takes them, so that the other
//! properties of its cohort can go on.

use mstlo_logs::{Batch, Error, TimeStyle};
use mstlo_runtime::interpreter::PastValues;
use mstlo_runtime::{StepError, Time};

use crate::engines::refusal;
use crate::judge::Screen;
use crate::spec::Spec;

/// A property that takes no more rows, and why.
pub struct Refusal {
    /// Its index in the whole spec.
    pub property: usize,
    pub error: Error,
}

/// Gives the rows of one cohort to the [`Screen`] that `check` has.
pub struct RowScreen {
    /// `None` once no property that goes on can be undefined.
    screen: Option<Screen>,
    past: Option<PastValues>,
    /// How many further signals `past` gives.
    derived: usize,
    /// The refusals in the current batch, the earliest last: the row's time, the property's index
    /// in the cohort, and the cause.
    due: Vec<(i64, usize, Error)>,
}

impl RowScreen {
    /// `None` if a monitor may as well refuse a row for all of the spec's properties.
    pub fn new(spec: &Spec, first_ages: &[i64]) -> Option<Self> {
        let screen = (spec.dag.properties.len() > 1).then(|| Screen::new(&spec.flat))??;
        let past = spec.dag.has_past_functions().then(|| {
            let mut past = PastValues::new(&spec.dag, spec.state_limit);
            if !first_ages.is_empty() {
                past.set_first_ages(first_ages);
            }
            past
        });
        Some(Self {
            screen: Some(screen),
            past,
            derived: spec.flat.signals.len() - spec.dag.signals.len(),
            due: Vec::new(),
        })
    }

    /// Looks through the next rows.
    pub fn add(&mut self, spec: &Spec, rows: &Batch) {
        let flat = self.with_past(spec, rows);
        let flat = flat.as_ref().unwrap_or(rows);
        if let Some(screen) = self.screen.as_ref().filter(|_| !flat.times.is_empty()) {
            let refusals = screen.refusals(flat, &spec.params);
            if !refusals.is_empty() {
                self.screen = screen.without(&refusals);
            }
            self.due
                .extend(refusals.into_iter().map(|(property, time, cause)| {
                    (time, property, Error::of(refusal(cause, rows, time)))
                }));
        }
        (self.due).sort_by_key(|&(time, property, _)| std::cmp::Reverse((time, property)));
    }

    /// The rows with the signals of the spec's flat DAG, if it has further ones. They end before a
    /// row that a function of the past refuses, as all properties of a cohort then do.
    fn with_past(&mut self, spec: &Spec, rows: &Batch) -> Option<Batch> {
        let past = self.past.as_mut()?;
        let signals = 0..spec.dag.signals.len();
        let (mut times, mut columns) = (Vec::new(), vec![Vec::new(); signals.end + self.derived]);
        let mut sampled = Vec::new();
        for (row, &now) in rows.times.iter().enumerate() {
            sampled.clear();
            sampled.extend(signals.clone().map(|signal| rows.is_sample(signal, row)));
            let (time, values) = (Time::from_nanos(now), rows.row(row));
            let put = &mut |moment, derived: &[f64]| {
                if moment == now {
                    // A signal that is read only by `age` or `sampled` may have no value yet.
                    let own = values.iter().map(|&x| if x.is_nan() { 0.0 } else { x });
                    let all = own.chain(derived.iter().copied());
                    (columns.iter_mut().zip(all)).for_each(|(column, x)| column.push(x));
                    times.push(now);
                }
            };
            if let Err(cause) = past.step_with(time, values, Some(&sampled), &spec.params, put) {
                let error = Error::of(refusal(cause, rows, now));
                let all = 0..spec.dag.properties.len();
                self.due.extend(all.map(|it| (now, it, error.clone())));
                break;
            }
        }
        Some(
            Batch::from_columns(times, columns, TimeStyle::Seconds).expect("the rows are in order"),
        )
    }

    /// A property that refuses the row at `time`, by its index in the cohort, and why.
    #[inline]
    pub fn next_refusal(&mut self, time: i64) -> Option<(usize, Error)> {
        let (_, property, error) = self.due.pop_if(|next| next.0 <= time)?;
        Some((property, error))
    }

    /// Holds the last row through `time`.
    pub fn advance(&mut self, time: Time) {
        (self.past.iter_mut()).for_each(|past| past.advance(time, &mut |_, _| ()));
    }

    /// What was first undefined between rows since the last call. A monitor that refuses no row
    /// does not tell.
    pub fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.past.as_mut()?.take_undefined()
    }
}
