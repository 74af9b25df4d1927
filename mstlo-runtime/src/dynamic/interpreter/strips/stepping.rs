//! A clocked group's cells, stepped over a strip of rows.

use super::board::{Board, Wire};
use crate::{
    dynamic::interpreter::{
        cell::{Cell, Wired},
        cells::Group,
        wires::{Junction, ValueIndex},
    },
    kernels::{
        Flow, Kernel,
        blocks::{Packed, Strip},
    },
};

/// Steps `group`, and passes each property's column to `put`. On the board, the group's values
/// come after the `formulas` of a row.
pub(super) fn step<V: Flow + Packed>(
    group: &mut Group<V>,
    at: &mut Strip<'_, V>,
    (board, formulas): (&mut Board<V>, usize),
    mut put: impl FnMut(usize, &V::Column),
) {
    let mut pass = Pass {
        at,
        board,
        values: &mut group.values,
        formulas,
        out: formulas,
    };
    group.cells.iter_mut().for_each(|cell| pass.step(cell));
    for output in &group.outputs {
        let wire = pass.wire(ValueIndex::of(output.op));
        put(output.target, pass.board.read(pass.at, wire));
    }
}

struct Pass<'a, 's, V: Packed> {
    at: &'a mut Strip<'s, V>,
    board: &'a mut Board<V>,
    /// Each of the group's values beside its negation. Only a `S` needs its last one.
    values: &'a mut [V],
    formulas: usize,
    /// The place on the board of the next value.
    out: usize,
}

impl<V: Flow + Packed> Pass<'_, '_, V> {
    #[inline]
    fn wire(&self, ValueIndex(source): ValueIndex) -> Wire {
        if source >= self.values.len() {
            return self.board.wires[!source];
        }
        let wire = self.board.wires[self.formulas + source / 2];
        if source % 2 == 1 { !wire } else { wire }
    }

    #[inline]
    fn put(&mut self, wire: Wire) {
        self.board.wires[self.out] = wire;
        self.out += 1;
    }

    fn step(&mut self, cell: &mut Cell<V>) {
        let out = self.out;
        let wire = match cell {
            Cell::Atoms(atoms) => {
                return (atoms.iter()).for_each(|&atom| self.put(self.board.wires[atom]));
            }
            Cell::Junctions(junctions) => {
                for &junction in &*junctions {
                    let wire = self.junction(junction);
                    self.put(wire);
                }
                return;
            }
            Cell::Junction(junction) => self.junction(*junction),
            Cell::Atom(atom) => self.board.wires[*atom],
            Cell::True => self.top(out),
            Cell::Not(p) => !self.wire(*p),
            Cell::And(p, q) => self
                .board
                .and(self.at, [*p, *q].map(|it| self.wire(it)), out),
            Cell::Or(p, q) => self
                .board
                .or(self.at, [*p, *q].map(|it| self.wire(it)), out),
            // A strip is never past the frontier.
            Cell::After(p, ..) => self.wire(*p),
            Cell::Before(p, start, _) if self.at.now >= *start => self.wire(*p),
            Cell::Before(p, start, fill) => {
                (self.board).compute(self.at, [self.wire(*p)], out, |at, [p], out| {
                    *out = *p;
                    at.fill_before(*start, *fill, out);
                })
            }
            Cell::Delay(wired) => self.run(wired, Kernel::step_strip),
            Cell::All(wired) => self.run(wired, Kernel::step_strip),
            Cell::Any(wired) => self.run(wired, Kernel::step_strip_negated),
            Cell::RealtimeAll(wired) => self.run(wired, Kernel::step_strip),
            Cell::RealtimeAny(wired) => self.run(wired, Kernel::step_strip_negated),
            Cell::Until(wired) => self.run(wired, Kernel::step_strip),
            Cell::Since(wired) => self.run(wired, Kernel::step_strip),
            Cell::FirstUntil(wired) => self.run(wired, Kernel::step_strip),
            Cell::Latch(wired) => self.run(wired, Kernel::step_strip),
            Cell::TimedDelay(_) | Cell::TimedAll(_) | Cell::TimedAny(_) | Cell::TimedUntil(_) => {
                unreachable!("strips need a period")
            }
        };
        self.put(wire);
    }

    fn top(&mut self, out: usize) -> Wire {
        (self.board).compute(self.at, [], out, |at, [], out| at.top(out))
    }

    #[inline]
    fn run<K, const ARITY: usize>(
        &mut self,
        wired: &mut Wired<K, ARITY>,
        step: impl FnOnce(&mut K, &mut Strip<'_, V>, i64, [&V::Column; ARITY], &mut V::Column),
    ) -> Wire {
        let inputs = wired.inputs.map(|input| self.wire(input));
        (self.board).compute(self.at, inputs, self.out, |at, inputs, out| {
            step(&mut wired.kernel, at, wired.width, inputs, out);
            at.fill_before(wired.opening.0, wired.opening.1, out);
        })
    }

    /// `a && b || c`, where `b` or `c` may be its own last value.
    fn junction(&mut self, Junction(edges @ [a, b, c]): Junction) -> Wire {
        let (out, partial) = (self.out, self.board.partial());
        let own = 2 * (out - self.formulas);
        let [p, q, other] = edges.map(|edge| self.wire(ValueIndex::of(edge)));
        let inputs = match (b == own, c == own) {
            (true, _) => [p, other],
            (false, true) if a == b => [self.top(partial), p],
            (false, true) => [
                self.top(partial + 1),
                self.board.and(self.at, [p, q], partial),
            ],
            (false, false) if a == b => return self.board.or(self.at, [p, other], out),
            (false, false) => {
                let both = self.board.and(self.at, [p, q], partial);
                return self.board.or(self.at, [both, other], out);
            }
        };
        let values = &mut self.values[own..own + 2];
        self.board.compute(self.at, inputs, out, |at, inputs, out| {
            let last = values[0].since_each((at.rows, at.set), inputs, out);
            values.copy_from_slice(&[last, last.not()]);
        })
    }
}
