//! What is evaluated between the rows of a timed trace, and at which moments.
//!
//! Each function of the past that moves, and each comparison that reads one, is a *reader*. It takes
//! new values at its own moments, and holds them in between: at rows, when its kernel is due, when
//! one of its *sides* crosses the other, and at the moments of the readers that it reads. So its
//! values do not depend on the rest of the spec.

use std::{collections::BTreeSet, ops::Range};

use super::{BinaryOp, Comparison, Dag, Motion, Node, NodeId, PastOp, Term, TermId, UnaryOp};

/// The most times that a threshold is crossed between two other moments. One that moves one way needs two
/// only where it is undefined for part of the time.
pub const MOST_CROSSINGS: u8 = 2;
/// A comparison that would split into more thresholds than this is left whole.
const MOST_THRESHOLDS: usize = 1024;

/// The readers of a DAG. It has none if nothing moves between rows.
#[derive(Clone, Debug, Default)]
pub struct Moments {
    /// By term.
    pub motions: Vec<Motion>,
    /// Terms and then nodes, in their order.
    pub readers: Vec<Reader>,
    /// Those of all readers, in their order.
    pub thresholds: Vec<Threshold>,
    /// Whether the operand of some function moves. Its value at a row then depends on the moments
    /// before that row.
    pub is_nested: bool,
    /// Whether every threshold's margin at a row is what it would be with no row there.
    pub is_continuous: bool,
}

/// What a reader computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    /// A function of the past, or else a comparison of a ramp as a condition.
    Term(TermId),
    /// A predicate.
    Node(NodeId),
}

/// Something with moments of its own.
#[derive(Clone, Debug)]
pub struct Reader {
    /// What it computes.
    pub reads: Reads,
    /// The nearest readers among its operands.
    pub sources: Vec<usize>,
    /// Its own, among [`Moments::thresholds`].
    pub thresholds: Range<usize>,
    /// Whether it is a predicate whose margin both ramps and jumps, and so is also sampled at the
    /// tick before a moment.
    pub jumps: bool,
}

/// `left > right` or `left >= right`, with a ramp on some side. A comparison keeps its truth for as
/// long as all its thresholds do.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    /// Left and right.
    pub sides: [Side; 2],
    /// Whether it is `>`.
    pub is_strict: bool,
    /// From so many ticks after the first row, its margin moves one way between moments.
    pub monotone_from: i64,
}

/// One side of a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    /// `None` is 0.
    pub term: Option<TermId>,
    /// Whether it is the term's negative.
    pub is_negated: bool,
}

impl Moments {
    /// The reader of a term or a node, if it has one.
    pub fn reader(&self, reads: Reads) -> Option<usize> {
        self.readers
            .binary_search_by_key(&reads, |it| it.reads)
            .ok()
    }

    /// The terms that are computed anew to find a threshold's margin, in order: those that move, down
    /// to readers.
    pub fn terms_of(&self, dag: &Dag, threshold: &Threshold) -> Vec<TermId> {
        self.down_to_readers(dag, threshold.sides.iter().filter_map(|side| side.term))
    }

    fn down_to_readers(&self, dag: &Dag, roots: impl Iterator<Item = TermId>) -> Vec<TermId> {
        let (mut found, mut waiting) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(term) = waiting.pop() {
            let is_new = self.motions[term] != Motion::Steady && found.insert(term);
            if is_new && self.reader(Reads::Term(term)).is_none() {
                waiting.extend(dag.terms[term].operands());
            }
        }
        found.into_iter().collect()
    }

    fn add(&mut self, dag: &Dag, reads: Reads, operands: &[TermId], op: Option<Comparison>) {
        let below = self.down_to_readers(dag, operands.iter().copied());
        let sources = below
            .into_iter()
            .filter_map(|x| self.reader(Reads::Term(x)));
        let (sources, first) = (sources.collect(), self.thresholds.len());
        if let Some(op) = op {
            self.split(dag, op, [operands[0].into(), operands.get(1).copied()]);
        }
        self.readers.push(Reader {
            reads,
            sources,
            thresholds: first..self.thresholds.len(),
            jumps: false,
        });
    }

    /// Adds the thresholds of a comparison. `abs`, `min`, `max`, `==` and `!=` can turn twice while
    /// their operands move one way, so each is taken apart.
    fn split(&mut self, dag: &Dag, op: Comparison, terms: [Option<TermId>; 2]) {
        let mut whole = terms.map(|term| Side {
            term,
            is_negated: false,
        });
        if matches!(op, Comparison::Lt | Comparison::Le) {
            whole.reverse();
        }
        let strictness: &[bool] = match op {
            Comparison::Lt | Comparison::Gt => &[true],
            Comparison::Le | Comparison::Ge => &[false],
            Comparison::Eq | Comparison::Ne => &[true, false],
        };
        let [mut lefts, mut rights] = whole.map(|side| self.branches(dag, side));
        if lefts.len() * rights.len() > MOST_THRESHOLDS {
            [lefts, rights] = whole.map(|side| vec![side]);
        }
        let motion = |side: Side| side.term.map_or(Motion::Steady, |x| self.motions[x]);
        for sides in (lefts.iter()).flat_map(|&left| rights.iter().map(move |&right| [left, right]))
        {
            if let Motion::Ramp { monotone_from, .. } = motion(sides[0]).plus(motion(sides[1])) {
                let threshold = |&is_strict| Threshold {
                    sides,
                    is_strict,
                    monotone_from,
                };
                self.thresholds.extend(strictness.iter().map(threshold));
            }
        }
    }

    /// The numbers among which `abs`, `min` and `max` at the top of a ramp choose.
    fn branches(&self, dag: &Dag, whole: Side) -> Vec<Side> {
        let (mut seen, mut waiting, mut branches) = (BTreeSet::new(), vec![whole], Vec::new());
        while let Some(side) = waiting.pop() {
            let below = |x, flips: bool| Side {
                term: Some(x),
                is_negated: side.is_negated != flips,
            };
            let ramp = side.term.filter(|&x| self.motions[x].is_ramp());
            match ramp.map(|x| dag.terms[x]) {
                _ if !seen.insert(side) => {}
                Some(Term::Unary(UnaryOp::Neg, x)) => waiting.push(below(x, true)),
                Some(Term::Unary(UnaryOp::Abs, x)) => {
                    waiting.extend([below(x, false), below(x, true)])
                }
                Some(Term::Binary(BinaryOp::Min | BinaryOp::Max, x, y)) => {
                    waiting.extend([below(x, false), below(y, false)]);
                }
                _ => branches.push(side),
            }
        }
        branches
    }

    /// By reader: how many moments it can have under `min_gap`, and how many entries its kernel holds.
    pub(crate) fn counts(&self, dag: &Dag, min_gap: i64) -> Vec<(MomentCount, i64)> {
        let mut counts: Vec<(MomentCount, i64)> = Vec::with_capacity(self.readers.len());
        for reader in &self.readers {
            let sources = reader.sources.iter().map(|&source| counts[source].0);
            let below = sources.fold(MomentCount::ROWS, MomentCount::and);
            let term = match reader.reads {
                Reads::Term(term) => Some(dag.terms[term]),
                Reads::Node(_) => None,
            };
            counts.push(match term {
                Some(Term::Past(PastOp::Changed, ..) | Term::Sampled(_)) => (below.echoed(1), 0),
                Some(Term::Past(_, _, ticks)) => {
                    let entries = below.within(ticks, min_gap).saturating_add(1);
                    (below.echoed(entries), entries)
                }
                _ => {
                    let crossings = usize::from(MOST_CROSSINGS) * reader.thresholds.len();
                    let more = crossings as i64 + i64::from(reader.jumps);
                    (below.followed_by(more), 0)
                }
            });
        }
        counts
    }
}

/// A bound on the number of something's moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MomentCount {
    /// In any stretch of time, so many for each row that it has room for,
    pub per_row: i64,
    /// and so many more.
    pub extra: i64,
    /// Between two rows, however far apart.
    pub between_rows: i64,
}

impl MomentCount {
    pub const ROWS: Self = Self {
        per_row: 1,
        extra: 0,
        between_rows: 0,
    };

    /// The moments of both, which share the rows.
    pub fn and(self, other: Self) -> Self {
        Self {
            per_row: self.per_row.saturating_add(other.per_row - 1),
            extra: self.extra.saturating_add(other.extra),
            between_rows: self.between_rows.saturating_add(other.between_rows),
        }
    }

    fn within(self, ticks: i64, min_gap: i64) -> i64 {
        (self.per_row.saturating_mul(ticks / min_gap + 1)).saturating_add(self.extra)
    }

    /// Each moment and another a fixed time later, of which `waiting` can be still to come.
    fn echoed(self, waiting: i64) -> Self {
        Self {
            per_row: self.per_row.saturating_mul(2),
            extra: self.extra.saturating_mul(2),
            between_rows: self.between_rows.saturating_mul(2).saturating_add(waiting),
        }
    }

    /// Each moment, and up to `more` before the next.
    fn followed_by(self, more: i64) -> Self {
        let each = |moments: i64| moments.saturating_mul(more + 1);
        Self {
            per_row: each(self.per_row),
            extra: each(self.extra).saturating_add(more),
            between_rows: each(self.between_rows).saturating_add(more),
        }
    }
}

impl Dag {
    /// What is evaluated between rows.
    pub fn moments(&self) -> Moments {
        let mut moments = Moments {
            motions: self.motions(),
            ..Moments::default()
        };
        for (id, &term) in self.terms.iter().enumerate() {
            if moments.motions[id] == Motion::Steady {
                continue;
            }
            let operands = Vec::from_iter(term.operands());
            let mut motions = operands.iter().map(|&x| moments.motions[x]);
            if term.remembers() {
                moments.is_nested |= motions.any(|it| it != Motion::Steady);
                moments.add(self, Reads::Term(id), &operands, None);
            } else if let Term::Binary(BinaryOp::Holds(op), ..) = term
                && motions.any(Motion::is_ramp)
            {
                moments.add(self, Reads::Term(id), &operands, Some(op));
            }
        }
        // Params seldom change, so no margin is sampled for their sake.
        let jumps = self.jumps(false);
        for (id, &node) in self.nodes.iter().enumerate() {
            if node.terms().all(|x| moments.motions[x] == Motion::Steady) {
                continue;
            }
            // The only other node that reads a number is a flag.
            let (op, has_margin) = match node {
                Node::Compare(op, ..) => (op, true),
                _ => (Comparison::Ne, false),
            };
            let sides = Vec::from_iter(node.terms());
            moments.add(self, Reads::Node(id), &sides, Some(op));
            let reader = moments.readers.last_mut().expect("it was just added");
            reader.jumps =
                has_margin && !reader.thresholds.is_empty() && node.terms().any(|x| jumps[x]);
        }
        let (jumps, thresholds) = (self.jumps(true), moments.thresholds.iter());
        let mut sides = thresholds.flat_map(|it| it.sides).filter_map(|it| it.term);
        moments.is_continuous = !moments.is_nested && sides.all(|x| !jumps[x]);
        moments
    }
}
