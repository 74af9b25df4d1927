//! One step of the plan, with its kernel beside it.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::{self, Op, OpId};

use super::wires::{CellPlan, Gate, Gates, Junction, ValueIndex};
use crate::{
    RobustnessInterval, Usage,
    kernels::{self, Flow, Kernel, Moment},
    values::storage::Heap,
};

/// A kernel and what it reads.
#[derive(Clone)]
pub struct Wired<K, const ARITY: usize> {
    pub(super) inputs: [ValueIndex; ARITY],
    gates: [Gate; ARITY],
    pub(super) opening: (i64, bool),
    pub(super) width: i64,
    pub(super) kernel: K,
}

impl<K: Zeroable, const ARITY: usize> Wired<K, ARITY> {
    fn new((width, inputs, gates): (i64, [OpId; 2], Gates)) -> Self {
        Self {
            inputs: core::array::from_fn(|index| ValueIndex::of(inputs[index])),
            gates: core::array::from_fn(|index| gates.operands[index]),
            opening: gates.opening,
            width,
            kernel: K::zeroed(),
        }
    }

    /// The same wires, around another kernel that has yet to start.
    pub(super) fn with_other_kernel<L: Zeroable>(&self) -> Wired<L, ARITY> {
        Wired {
            inputs: self.inputs,
            gates: self.gates,
            opening: self.opening,
            width: self.width,
            kernel: L::zeroed(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read<V: Flow>(&self, at: &mut Moment, values: &[V], atoms: &[V]) -> [V; ARITY] {
        let mut inputs = [V::TOP; ARITY];
        for (index, input) in inputs.iter_mut().enumerate() {
            *input = self.inputs[index].read(values, atoms);
            if let Some((lag, fill)) = self.gates[index] {
                *input = at.after(lag, fill, *input);
            }
        }
        inputs
    }
}

/// Steps all cells of a group on the atoms, at a moment up to the frontier. It returns the last
/// one's value, and when the group is next due.
pub(super) type StepCells<V> = fn(&mut [Cell<V>], i64, &[V]) -> (V, i64);

/// Lists each kernel once: its variant, type, arity, whether it is clocked, and how it runs.
macro_rules! cells {
    ($($variant:ident($kernel:ty, $arity:literal) if $clocked:expr => $run:ident $(then $gate:ident)?,)*) => {
        /// A step of the plan, with its state.
        #[derive(Clone)]
        #[repr(u8)]
        #[allow(missing_docs)]
        pub enum Cell<V: Flow> {
            Atom(usize),
            True,
            Atoms(Box<[usize]>),
            Junctions(Box<[Junction]>),
            Junction(Junction),
            Not(ValueIndex),
            And(ValueIndex, ValueIndex),
            Or(ValueIndex, ValueIndex),
            Before(ValueIndex, i64, bool),
            After(ValueIndex, i64, bool),
            $($variant(Wired<$kernel, $arity>),)*
        }

        impl<V: Flow> Cell<V> {
            /// Steps it, and passes each of its values to `put`. Only a batch has more than one.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(super) fn eval<const CLOCKED: bool>(
                &mut self,
                at: &mut Moment,
                atoms: &[V],
                values: &mut [V],
                mut put: impl FnMut(&mut [V], V),
            ) {
                let value = match self {
                    Self::Atoms(batch) => return batch.iter().for_each(|&atom| put(values, atoms[atom])),
                    Self::Junctions(batch) => {
                        for junction in batch {
                            let value = junction.read(values);
                            put(values, value);
                        }
                        return;
                    }
                    Self::Atom(atom) => atoms[*atom],
                    Self::Junction(junction) => junction.read(values),
                    Self::True => V::TOP,
                    Self::Not(p) => p.read(values, atoms).not(),
                    Self::And(p, q) => p.read(values, atoms).and(q.read(values, atoms)),
                    Self::Or(p, q) => p.read(values, atoms).or(q.read(values, atoms)),
                    Self::Before(p, start, fill) => at.before(*start, *fill, p.read(values, atoms)),
                    Self::After(p, lag, fill) => at.after(*lag, *fill, p.read(values, atoms)),
                    $(Self::$variant(wired) => {
                        // This keeps the other kind of time's kernels out of the loop's code.
                        assert!($clocked.is_none_or(|clocked: bool| clocked == CLOCKED));
                        let inputs = wired.read(at, values, atoms);
                        let output = at.$run(&mut wired.kernel, wired.width, inputs);
                        $(let output = at.$gate(wired.opening.0, wired.opening.1, output);)?
                        output
                    })*
                };
                put(values, value);
            }

            /// The function for a group of this kernel alone, which needs no dispatch.
            pub(super) fn step_alone(&self) -> Option<StepCells<V>> {
                match self {
                    $(Self::$variant(_) => Some(|cells, now, atoms| {
                        let [Self::$variant(wired), ..] = cells else { unreachable!() };
                        let mut at = Moment::new(now, None, false);
                        let inputs = wired.read(&mut at, &[], atoms);
                        let output = at.$run(&mut wired.kernel, wired.width, inputs);
                        $(let output = at.$gate(wired.opening.0, wired.opening.1, output);)?
                        (output, at.due())
                    }),)*
                    _ => None,
                }
            }

            pub(super) fn start(&mut self, capacity: usize) {
                match self {
                    $(Self::$variant(wired) => wired.kernel.start(capacity),)*
                    _ => {}
                }
            }

            pub(super) fn add_usage(&self, usage: &mut Usage) {
                match self {
                    $(Self::$variant(wired) => wired.kernel.add_usage(usage),)*
                    _ => {}
                }
            }
        }

        impl Cell<RobustnessInterval> {
            pub(super) fn fork(&mut self, exact: &Cell<f64>, now: i64, ticks: i64) {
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
    Delay(kernels::Delay<V, Heap>, 1) if Some(true) => run then before,
    All(kernels::Window<V, Heap>, 1) if Some(true) => run,
    Any(kernels::Window<V, Heap>, 1) if Some(true) => run_negated,
    RealtimeAll(kernels::RealtimeWindow<V, Heap>, 1) if Some(true) => run,
    RealtimeAny(kernels::RealtimeWindow<V, Heap>, 1) if Some(true) => run_negated,
    Until(kernels::Until<V, Heap>, 2) if Some(true) => run,
    TimedDelay(kernels::TimedDelay<V, Heap>, 1) if Some(false) => run then before,
    TimedAll(kernels::TimedWindow<V, Heap>, 1) if Some(false) => run,
    TimedAny(kernels::TimedWindow<V, Heap>, 1) if Some(false) => run_negated,
    TimedUntil(kernels::TimedUntil<V, Heap>, 2) if Some(false) => run,
    Since(kernels::Since<V>, 2) if None => run,
    FirstUntil(kernels::FirstUntil<V>, 2) if None => run,
    Latch(kernels::Latch<V>, 1) if None => run,
}

impl<V: Flow> Cell<V> {
    pub(super) fn new(part: &CellPlan, clocked: bool, folds_blocks: bool) -> Self {
        use plan::Kernel::{All, Any, Delay, FirstUntil, Latch, Since, Until};
        let (op, gates) = match part {
            CellPlan::Step(step, gates) => (step.op, *gates),
            CellPlan::Atoms(atoms) => return Self::Atoms(atoms.clone()),
            CellPlan::Junctions(only) if only.len() == 1 => return Self::Junction(only[0]),
            CellPlan::Junctions(junctions) => return Self::Junctions(junctions.clone()),
        };
        let (kernel, wires) = match op {
            Op::Atom(atom) => return Self::Atom(atom),
            Op::True => return Self::True,
            Op::Not(p) => return Self::Not(ValueIndex::of(p)),
            Op::And(p, q) => return Self::And(ValueIndex::of(p), ValueIndex::of(q)),
            Op::Or(p, q) => return Self::Or(ValueIndex::of(p), ValueIndex::of(q)),
            Op::Before { input, start, fill } => {
                return Self::Before(ValueIndex::of(input), start, fill);
            }
            Op::After { input, lag, fill } => return Self::After(ValueIndex::of(input), lag, fill),
            Op::Run {
                kernel,
                width,
                inputs,
            } => (kernel, (width, inputs, gates)),
        };
        match (kernel, clocked, folds_blocks) {
            (Delay, true, _) => Self::Delay(Wired::new(wires)),
            (All, true, false) => Self::All(Wired::new(wires)),
            (Any, true, false) => Self::Any(Wired::new(wires)),
            (All, true, true) => Self::RealtimeAll(Wired::new(wires)),
            (Any, true, true) => Self::RealtimeAny(Wired::new(wires)),
            (Until, true, _) => Self::Until(Wired::new(wires)),
            (Delay, false, _) => Self::TimedDelay(Wired::new(wires)),
            (All, false, _) => Self::TimedAll(Wired::new(wires)),
            (Any, false, _) => Self::TimedAny(Wired::new(wires)),
            (Until, false, _) => Self::TimedUntil(Wired::new(wires)),
            (Since, ..) => Self::Since(Wired::new(wires)),
            (FirstUntil, ..) => Self::FirstUntil(Wired::new(wires)),
            (Latch, ..) => Self::Latch(Wired::new(wires)),
        }
    }
}

/// Defines how generated code reaches the kernel that it knows a cell to hold.
macro_rules! kernels_of_cells {
    ($($method:ident: $kernel:ty = $($variant:ident)|+,)*) => {
        impl<V: Flow> Cell<V> {$(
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
