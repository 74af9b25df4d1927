//! Delayed robustness as hand-written loops, for the least that a row can cost.
//!
//! They take rows one at a time, as a monitor does, but check no input and know their formula.

/// A monitor of one formula over the signal `x`.
pub trait Bare: Default {
    /// How many rows after its own a verdict comes.
    const HORIZON: usize;

    /// Takes a row. The result is the verdict for the row `HORIZON` earlier, if there was one.
    fn push(&mut self, x: f64) -> Option<f64>;
}

/// `x < 0.5 && x > -0.5`
#[derive(Default)]
pub struct Phi1;

impl Bare for Phi1 {
    const HORIZON: usize = 0;

    #[inline(always)]
    fn push(&mut self, x: f64) -> Option<f64> {
        Some(min(0.5 - x, x + 0.5))
    }
}

/// `G[0, 1000] (x > 0.5 -> F[0, 100] x < 0)`, with these windows for `G` and `F`.
pub struct Phi2<Outer, Inner> {
    always: Outer,
    /// `F[0, 100] x < 0` is minus the least `x`.
    lowest: Inner,
    delayed: [f64; 128],
    rows: usize,
}

/// φ2 with Lemire's deque.
pub type Phi2Lemire = Phi2<Lemire<1001, 1024>, Lemire<101, 128>>;
/// φ2 with two stacks.
pub type Phi2TwoStacks = Phi2<TwoStacks<f64, 1001>, TwoStacks<f64, 101>>;

impl<Outer: Default, Inner: Default> Default for Phi2<Outer, Inner> {
    fn default() -> Self {
        Self {
            always: Outer::default(),
            lowest: Inner::default(),
            delayed: [0.0; 128],
            rows: 0,
        }
    }
}

impl<Outer: Window<f64>, Inner: Window<f64>> Bare for Phi2<Outer, Inner> {
    const HORIZON: usize = 1100;

    #[inline(always)]
    fn push(&mut self, x: f64) -> Option<f64> {
        let row = self.rows;
        self.rows += 1;
        self.delayed[row % 128] = 0.5 - x;
        let lowest = self.lowest.slide(x);
        let not_triggered = self.delayed[row.checked_sub(100)? % 128];
        let value = self.always.slide(max(not_triggered, -lowest));
        (row >= Self::HORIZON).then_some(value)
    }
}

/// `x < 0.5 U[0, 1000] x < 0`, with two stacks.
#[derive(Default)]
pub struct Phi3 {
    window: TwoStacks<Until, 1001>,
    rows: usize,
}

impl Bare for Phi3 {
    const HORIZON: usize = 1000;

    #[inline(always)]
    fn push(&mut self, x: f64) -> Option<f64> {
        self.rows += 1;
        let (held, reached) = (0.5 - x, -x);
        let value = self.window.slide(Until { held, reached }).reached;
        (self.rows > Self::HORIZON).then_some(value)
    }
}

/// `G[0, 1000] x > 0`, with this window.
#[derive(Default)]
pub struct PhiG<W> {
    window: W,
    rows: usize,
}

/// φG with Lemire's deque.
pub type PhiGLemire = PhiG<Lemire<1001, 1024>>;
/// φG with two stacks.
pub type PhiGTwoStacks = PhiG<TwoStacks<f64, 1001>>;

impl<W: Window<f64>> Bare for PhiG<W> {
    const HORIZON: usize = 1000;

    #[inline(always)]
    fn push(&mut self, x: f64) -> Option<f64> {
        self.rows += 1;
        let value = self.window.slide(x);
        (self.rows > Self::HORIZON).then_some(value)
    }
}

/// A sliding window.
pub trait Window<T>: Default {
    /// Takes a value, and gives the fold of the newest ones.
    fn slide(&mut self, value: T) -> T;
}

/// The minimum of `WIDTH` values by a monotone deque. `CAPACITY` is a larger power of two.
pub struct Lemire<const WIDTH: usize, const CAPACITY: usize> {
    values: [f64; CAPACITY],
    leaves_at: [usize; CAPACITY],
    front: usize,
    back: usize,
    now: usize,
}

impl<const WIDTH: usize, const CAPACITY: usize> Default for Lemire<WIDTH, CAPACITY> {
    fn default() -> Self {
        Self {
            values: [0.0; CAPACITY],
            leaves_at: [0; CAPACITY],
            front: 0,
            back: 0,
            now: 0,
        }
    }
}

impl<const WIDTH: usize, const CAPACITY: usize> Window<f64> for Lemire<WIDTH, CAPACITY> {
    #[inline(always)]
    fn slide(&mut self, value: f64) -> f64 {
        let mut back = self.back;
        while back != self.front && self.values[(back - 1) % CAPACITY] >= value {
            back -= 1;
        }
        self.values[back % CAPACITY] = value;
        self.leaves_at[back % CAPACITY] = self.now + WIDTH;
        self.back = back + 1;
        if self.leaves_at[self.front % CAPACITY] == self.now {
            self.front += 1;
        }
        self.now += 1;
        self.values[self.front % CAPACITY]
    }
}

/// An associative operation.
pub trait Fold: Copy {
    /// The fold of nothing.
    const EMPTY: Self;

    /// The fold of `self` and what comes after it.
    fn then(self, later: Self) -> Self;
}

impl Fold for f64 {
    const EMPTY: Self = f64::INFINITY;

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        min(self, later)
    }
}

/// Over a stretch of rows: the least `p`, and `p U q`.
#[derive(Clone, Copy)]
struct Until {
    held: f64,
    reached: f64,
}

impl Fold for Until {
    const EMPTY: Self = Self {
        held: f64::INFINITY,
        reached: f64::NEG_INFINITY,
    };

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        Self {
            held: min(self.held, later.held),
            reached: max(self.reached, min(self.held, later.reached)),
        }
    }
}

/// The fold of `WIDTH` values: a suffix of the last block, then all of the new one.
pub struct TwoStacks<T, const WIDTH: usize> {
    /// The new block's values before `filled`; from there on, the last block's suffix folds.
    slots: [T; WIDTH],
    filled: usize,
    new_block: T,
}

impl<T: Fold, const WIDTH: usize> Default for TwoStacks<T, WIDTH> {
    fn default() -> Self {
        Self {
            slots: [T::EMPTY; WIDTH],
            filled: 0,
            new_block: T::EMPTY,
        }
    }
}

impl<T: Fold, const WIDTH: usize> Window<T> for TwoStacks<T, WIDTH> {
    #[inline(always)]
    fn slide(&mut self, value: T) -> T {
        self.slots[self.filled] = value;
        self.new_block = self.new_block.then(value);
        self.filled += 1;
        if let Some(suffix) = self.slots.get(self.filled) {
            return suffix.then(self.new_block);
        }
        let mut suffix = T::EMPTY;
        for slot in self.slots.iter_mut().rev() {
            suffix = slot.then(suffix);
            *slot = suffix;
        }
        (self.filled, self.new_block) = (0, T::EMPTY);
        suffix
    }
}

#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
