//! The interpreter's pipeline: each step of the plan, with its kernel beside it.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::{self, Op, OpId, Output, Pipeline, Step};

use super::{
    agenda::{self, Agenda},
    compiled::Eval,
};
use crate::{
    RobustnessInterval, Usage,
    kernels::{self, Kernel, Moment},
    lattice::Lattice,
    storage::Heap,
};

type PlannedGroup = (Box<[Step]>, Box<[Output]>);

/// The plan of a pipeline, from which its cells are made.
#[derive(Clone)]
pub(super) struct Wiring {
    groups: Box<[PlannedGroup]>,
    clocked: bool,
    realtime: bool,
}

impl Wiring {
    pub(super) fn new(pipeline: &Pipeline, clocked: bool, realtime: bool) -> Self {
        let groups = pipeline.groups.iter();
        let groups = groups.map(|group| (group.steps[..].into(), group.outputs[..].into()));
        Self {
            groups: groups.collect(),
            clocked,
            realtime,
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let groups = self.groups.iter();
        let parts = groups.map(|(steps, outputs)| size_of_val(&**steps) + size_of_val(&**outputs));
        size_of_val(&*self.groups) + parts.sum::<usize>()
    }
}

/// A kernel and what it reads.
#[derive(Clone)]
pub struct Wired<K, const ARITY: usize> {
    inputs: [OpId; ARITY],
    width: i64,
    kernel: K,
}

impl<K: Zeroable, const ARITY: usize> Wired<K, ARITY> {
    fn new(width: i64, inputs: [OpId; 2]) -> Self {
        Self {
            inputs: core::array::from_fn(|index| inputs[index]),
            width,
            kernel: K::zeroed(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<V: Copy>(&mut self, at: &mut Moment, values: &[V]) -> V
    where
        K: Kernel<V, ARITY>,
    {
        at.run(&mut self.kernel, self.width, self.inputs.map(|p| values[p]))
    }
}

impl<K> Wired<K, 1> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_negated<V: Lattice>(&mut self, at: &mut Moment, values: &[V]) -> V
    where
        K: Kernel<V, 1>,
    {
        at.run_negated(&mut self.kernel, self.width, [values[self.inputs[0]]])
    }
}

/// Lists each kernel once: its variant, type, arity, whether it is clocked, and how it runs.
macro_rules! cells {
    ($($variant:ident($kernel:ty, $arity:literal) if $clocked:expr => $run:ident,)*) => {
        /// A step of the plan, with its state.
        #[derive(Clone)]
        #[repr(u8)]
        #[allow(missing_docs)]
        pub enum Cell<V: Lattice> {
            Atom(usize),
            True,
            Not(OpId),
            And(OpId, OpId),
            Or(OpId, OpId),
            Before(OpId, i64, bool),
            After(OpId, i64, bool),
            $($variant(Wired<$kernel, $arity>),)*
        }

        impl<V: Lattice> Cell<V> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(super) fn eval<const CLOCKED: bool>(&mut self, at: &mut Moment, atoms: &[V], values: &[V]) -> V {
                match self {
                    Self::Atom(atom) => atoms[*atom],
                    Self::True => V::TOP,
                    Self::Not(p) => values[*p].not(),
                    Self::And(p, q) => values[*p].and(values[*q]),
                    Self::Or(p, q) => values[*p].or(values[*q]),
                    Self::Before(p, start, fill) => at.before(*start, *fill, values[*p]),
                    Self::After(p, lag, fill) => at.after(*lag, *fill, values[*p]),
                    $(Self::$variant(wired) => {
                        // This keeps the other kind of time's kernels out of the loop's code.
                        assert!($clocked.is_none_or(|clocked: bool| clocked == CLOCKED));
                        wired.$run(at, values)
                    })*
                }
            }

            fn start(&mut self, capacity: usize) {
                match self {
                    $(Self::$variant(wired) => wired.kernel.start(capacity),)*
                    _ => {}
                }
            }

            fn add_usage(&self, usage: &mut Usage) {
                match self {
                    $(Self::$variant(wired) => wired.kernel.add_usage(usage),)*
                    _ => {}
                }
            }
        }

        impl Cell<RobustnessInterval> {
            fn fork(&mut self, exact: &Cell<f64>, now: i64, ticks: i64) {
                match (self, exact) {
                    $((Self::$variant(ends), Cell::$variant(exact)) => {
                        ends.kernel.fork_from::<f64, $arity>(&exact.kernel, now, ends.width, ticks);
                    })*
                    _ => {}
                }
            }
        }
    };
}

cells! {
    Delay(kernels::Delay<V, Heap>, 1) if Some(true) => run,
    All(kernels::Window<V, Heap>, 1) if Some(true) => run,
    Any(kernels::Window<V, Heap>, 1) if Some(true) => run_negated,
    RealtimeAll(kernels::RealtimeWindow<V, Heap>, 1) if Some(true) => run,
    RealtimeAny(kernels::RealtimeWindow<V, Heap>, 1) if Some(true) => run_negated,
    Until(kernels::Until<V, Heap>, 2) if Some(true) => run,
    TimedDelay(kernels::TimedDelay<V, Heap>, 1) if Some(false) => run,
    TimedAll(kernels::TimedWindow<V, Heap>, 1) if Some(false) => run,
    TimedAny(kernels::TimedWindow<V, Heap>, 1) if Some(false) => run_negated,
    TimedUntil(kernels::TimedUntil<V, Heap>, 2) if Some(false) => run,
    Since(kernels::Since<V>, 2) if None => run,
    FirstUntil(kernels::FirstUntil<V>, 2) if None => run,
    Latch(kernels::Latch<V>, 1) if None => run,
}

impl<V: Lattice> Cell<V> {
    fn new(op: Op, wiring: &Wiring) -> Self {
        use plan::Kernel::{All, Any, Delay, FirstUntil, Latch, Since, Until};
        let (kernel, width, inputs) = match op {
            Op::Atom(atom) => return Self::Atom(atom),
            Op::True => return Self::True,
            Op::Not(p) => return Self::Not(p),
            Op::And(p, q) => return Self::And(p, q),
            Op::Or(p, q) => return Self::Or(p, q),
            Op::Before { input, start, fill } => return Self::Before(input, start, fill),
            Op::After { input, lag, fill } => return Self::After(input, lag, fill),
            Op::Run {
                kernel,
                width,
                inputs,
            } => (kernel, width, inputs),
        };
        match (kernel, wiring.clocked, wiring.realtime) {
            (Delay, true, _) => Self::Delay(Wired::new(width, inputs)),
            (All, true, false) => Self::All(Wired::new(width, inputs)),
            (Any, true, false) => Self::Any(Wired::new(width, inputs)),
            (All, true, true) => Self::RealtimeAll(Wired::new(width, inputs)),
            (Any, true, true) => Self::RealtimeAny(Wired::new(width, inputs)),
            (Until, true, _) => Self::Until(Wired::new(width, inputs)),
            (Delay, false, _) => Self::TimedDelay(Wired::new(width, inputs)),
            (All, false, _) => Self::TimedAll(Wired::new(width, inputs)),
            (Any, false, _) => Self::TimedAny(Wired::new(width, inputs)),
            (Until, false, _) => Self::TimedUntil(Wired::new(width, inputs)),
            (Since, ..) => Self::Since(Wired::new(width, inputs)),
            (FirstUntil, ..) => Self::FirstUntil(Wired::new(width, inputs)),
            (Latch, ..) => Self::Latch(Wired::new(width, inputs)),
        }
    }
}

/// Defines how generated code reaches the kernel that it knows a cell to hold.
macro_rules! kernels_of_cells {
    ($($method:ident: $kernel:ty = $($variant:ident)|+,)*) => {
        impl<V: Lattice> Cell<V> {$(
            /// The cell's kernel, which must be of this kind.
            #[inline]
            pub fn $method(&mut self) -> &mut $kernel {
                match self {
                    $(Self::$variant(wired))|+ => &mut wired.kernel,
                    _ => unreachable!("the code was generated from the same plan"),
                }
            }
        )*}
    };
}

kernels_of_cells! {
    delay: kernels::TimedDelay<V, Heap> = TimedDelay,
    window: kernels::TimedWindow<V, Heap> = TimedAll | TimedAny,
    until: kernels::TimedUntil<V, Heap> = TimedUntil,
    since: kernels::Since<V> = Since,
    first_until: kernels::FirstUntil<V> = FirstUntil,
    latch: kernels::Latch<V> = Latch,
}

/// How a group's cells are stepped.
#[derive(Clone)]
enum Pass<V: Lattice> {
    Loop,
    Compiled(Eval<V>),
    Agenda(Box<Agenda>),
}

#[derive(Clone)]
struct Group<V: Lattice> {
    cells: Box<[Cell<V>]>,
    values: Box<[V]>,
    pass: Pass<V>,
    outputs: Box<[Output]>,
}

/// A pipeline and its state. It is made at the first start.
#[derive(Clone, Zeroable)]
pub(super) struct Cells<V: Lattice>(Option<Box<[Group<V>]>>);

impl<V: Lattice> Cells<V> {
    fn groups(&self) -> &[Group<V>] {
        self.0.as_deref().unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn groups_mut(&mut self) -> &mut [Group<V>] {
        self.0.as_deref_mut().unwrap_or_default()
    }

    pub(super) fn start(&mut self, wiring: &Wiring, compiled: Option<Eval<V>>) {
        let make = |(steps, outputs): &PlannedGroup| Group {
            cells: steps
                .iter()
                .map(|step| Cell::new(step.op, wiring))
                .collect(),
            values: steps.iter().map(|_| V::BOTTOM).collect(),
            outputs: outputs.clone(),
            pass: match compiled {
                Some(eval) => Pass::Compiled(eval),
                None if wiring.clocked || steps.len() < agenda::FEWEST_CELLS => Pass::Loop,
                None => Pass::Agenda(Box::new(Agenda::new(steps, outputs))),
            },
        };
        let groups = (self.0).get_or_insert_with(|| wiring.groups.iter().map(make).collect());
        for (group, (steps, _)) in groups.iter_mut().zip(&wiring.groups) {
            for (cell, step) in group.cells.iter_mut().zip(steps) {
                cell.start(step.capacity);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn eval<const CLOCKED: bool>(
        &mut self,
        group: usize,
        at: &mut Moment,
        atoms: &[V],
        mut put: impl FnMut(usize, V),
    ) {
        let Group {
            cells,
            values,
            pass,
            outputs,
        } = &mut self.groups_mut()[group];
        let values = &mut values[..cells.len()];
        let mut outputs = &**outputs;
        match pass {
            Pass::Compiled(eval) if !CLOCKED => *at = eval(group, cells, *at, atoms, values),
            Pass::Agenda(agenda) if !CLOCKED => {
                let (due, changed) = agenda.eval(cells, *at, atoms, values);
                at.wake_at(due);
                outputs = changed.unwrap_or(outputs);
            }
            _ => {
                for (index, cell) in cells.iter_mut().enumerate() {
                    values[index] = cell.eval::<CLOCKED>(at, atoms, values);
                }
            }
        }
        for output in outputs {
            put(output.target, values[output.op]);
        }
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += size_of_val(self.groups());
        for group in self.groups() {
            usage.heap_bytes += size_of_val(&*group.cells) + size_of_val(&*group.values);
            usage.heap_bytes += size_of_val(&*group.outputs);
            if let Pass::Agenda(agenda) = &group.pass {
                usage.heap_bytes += agenda.heap_bytes();
            }
            group.cells.iter().for_each(|cell| cell.add_usage(usage));
        }
    }
}

impl Cells<RobustnessInterval> {
    pub(super) fn fork(&mut self, exact: &Cells<f64>, now: i64, ticks: i64) {
        for (ours, theirs) in self.groups_mut().iter_mut().zip(exact.groups()) {
            for (ends, exact) in ours.cells.iter_mut().zip(&theirs.cells) {
                ends.fork(exact, now, ticks);
            }
        }
    }
}
