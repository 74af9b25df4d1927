//! Our monitors, given their rows in blocks.

use std::ops::Range;

use mstlo::StlMonitor;

use crate::{
    Spec, Trace,
    engine::{Engine, Feed, Sink},
    mode::Mode,
};

/// The generated monitor of one spec, in one mode, fed by `tick_block`.
pub trait Blocks<M: Mode> {
    fn blocks(name: &'static str, rows: usize) -> Engine;
}

/// Like `specs!`, and each `Code` is [`Blocks`] too.
#[macro_export]
macro_rules! block_specs {
    ($($id:ident),+) => {
        $crate::specs!($($id),+);
        $($crate::block_engine!($id, Robustness); $crate::block_engine!($id, Boolean);)+
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! block_engine {
    ($id:ident, $mode:ident) => {
        impl $crate::engines::blocks::Blocks<$crate::mode::$mode> for $id::Code {
            fn blocks(name: &'static str, size: usize) -> $crate::engine::Engine {
                use ::std::ops::Range;
                use $crate::{
                    Trace,
                    engine::{Engine, Feed, Sink},
                    mode,
                };
                use $id::clocked::{Block, Monitor, PERIOD, Property, Row};

                type Semantics = <mode::$mode as mode::Mode>::Ours;

                struct Fed {
                    monitor: Box<Monitor<Semantics>>,
                    out: Box<Block<Semantics>>,
                    rows: Vec<Row>,
                    size: usize,
                }

                impl Feed for Fed {
                    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
                        for block in self.rows[rows].chunks(self.size) {
                            let out = &mut *self.out;
                            self.monitor.tick_block(block, out).expect("valid rows");
                            for property in Property::ALL {
                                let first = out.first_time(property).unwrap_or_default();
                                let first = (first.as_nanos() / PERIOD.as_nanos()) as usize;
                                sink.take_array(
                                    property as usize,
                                    &trace.nanos[first..],
                                    &out[property],
                                );
                            }
                        }
                    }
                }

                Engine::new(name, move |trace| Fed {
                    monitor: Monitor::boxed(),
                    out: Block::boxed(),
                    rows: (trace.cells.as_chunks().0.iter())
                        .map(|&row| Row::from_array(row))
                        .collect(),
                    size,
                })
            }
        }
    };
}

struct Interpreted<M: Mode> {
    monitor: StlMonitor<M::Ours>,
    period: i64,
    size: usize,
}

/// With a period, and `update_columns`. Like `tick_block`, it is given no times, and only the first
/// time of each block is read.
pub fn interpreter<M: Mode>(name: &'static str, spec: Spec, size: usize) -> Engine {
    Engine::new(name, move |_| {
        let builder = StlMonitor::builder().spec(spec.parse());
        let builder = builder.period(spec.period()).semantics(M::Ours::default());
        let monitor = builder.build().expect("the text also compiles");
        let period = spec.period * crate::trace::SECOND;
        Interpreted::<M> {
            monitor,
            period,
            size,
        }
    })
}

impl<M: Mode> Feed for Interpreted<M> {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let properties = self.monitor.properties().len();
        let mut columns = vec![&[][..]; trace.columns.len()];
        for first in rows.clone().step_by(self.size) {
            for (part, column) in columns.iter_mut().zip(&trace.columns) {
                *part = &column[first..rows.end.min(first + self.size)];
            }
            let output = self.monitor.update_columns(None, &columns);
            assert!(output.refusal().is_none(), "valid rows");
            for property in 0..properties {
                let first = output.first_time(property).unwrap_or_default();
                let first = (first.as_nanos() / self.period) as usize;
                sink.take_array(property, &trace.nanos[first..], output.values(property));
            }
        }
    }
}
