//! Our generated monitors.

use crate::{Spec, engine::Engine, mode::Mode};

/// The generated monitors of one spec, in one mode. Only those that are called are compiled.
pub trait Compiled<M: Mode> {
    const SPEC: Spec;

    fn clocked() -> Engine;
    fn realtime() -> Engine;
    fn timed() -> Engine;
}

/// Defines a module for each of these specs of `build.rs`, whose `Code` is [`Compiled`].
#[macro_export]
macro_rules! specs {
    ($($id:ident),+) => {$(
        mod $id {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($id), ".rs"));

            pub struct Code;

            $crate::compiled_mode!(Robustness);
            $crate::compiled_mode!(Boolean);
            $crate::compiled_mode!(Eager);
            $crate::compiled_mode!(RosiFinals);
            $crate::compiled_mode!(RosiOpen, open);
        }
    )+};
}

#[doc(hidden)]
#[macro_export]
macro_rules! compiled_mode {
    ($mode:ident $(, $open:ident)?) => {
        impl $crate::engines::compiled::Compiled<$crate::mode::$mode> for Code {
            const SPEC: $crate::Spec = SPEC;

            $crate::compiled_engine!(clocked, $mode, tick(), [$($open)?]);
            $crate::compiled_engine!(realtime, $mode, tick(), [$($open)?]);
            $crate::compiled_engine!(timed, $mode, step(from_nanos), [$($open)?]);
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! compiled_engine {
    ($module:ident, $mode:ident, $call:ident($($time:ident)?), [$($open:ident)?]) => {
        fn $module() -> $crate::engine::Engine {
            use ::std::{hint::black_box, ops::Range};
            use $crate::{Trace, engine::{Engine, Feed, Sink}, mode};

            type Monitor = $module::Monitor<<mode::$mode as mode::Mode>::Ours>;
            const WIDTH: usize = $module::Row::SIGNALS.len();

            struct Boxed(Box<Monitor>);

            impl Feed for Boxed {
                fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
                    feed(&mut self.0, trace, rows, sink);
                }

                fn cache_len(&self) -> Option<usize> {
                    Some(self.0.cache_len())
                }
            }

            fn feed(monitor: &mut Monitor, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
                let (cells, _) = trace.cells[rows.start * WIDTH..].as_chunks::<WIDTH>();
                for (&_nanos, &row) in trace.nanos[rows].iter().zip(cells) {
                    let row = $module::Row::from_array(black_box(row));
                    let taken = monitor.$call($(::mstlo::Time::$time(_nanos),)? row, |verdict| {
                        sink.take(verdict.property as usize, verdict.time.as_nanos(), verdict.value);
                    });
                    taken.expect("a valid row");
                    $(monitor.$open(|verdict| {
                        sink.take(verdict.property as usize, verdict.time.as_nanos(), verdict.value);
                    });)?
                }
            }

            Engine::new(stringify!($module), |_| Boxed(Monitor::boxed()))
        }
    };
}
