//! What a formula says of the numbers that it compares with constants, such as `x` in `x > 5`.

use std::collections::BTreeMap;

use crate::{ast::ExprId, dag::Comparison};

/// More numbers, or more intervals of one, are forgotten, which keeps the work linear.
const MOST: usize = 8;

/// Closed intervals, in no order.
type Values = Vec<(f64, f64)>;

/// The values that some numbers must have. `None` if they can have none.
#[derive(Clone)]
pub(super) struct Intervals(Option<BTreeMap<ExprId, Values>>);

impl Intervals {
    pub const UNKNOWN: Self = Self(Some(BTreeMap::new()));
    pub const IMPOSSIBLE: Self = Self(None);

    /// `number` lies in `range`, and compares so with `constant`.
    pub fn of(number: ExprId, range: (f64, f64), comparison: Comparison, constant: f64) -> Self {
        let below =
            (constant > f64::NEG_INFINITY).then(|| (f64::NEG_INFINITY, constant.next_down()));
        let above = (constant < f64::INFINITY).then(|| (constant.next_up(), f64::INFINITY));
        let at = Some((constant, constant));
        let parts = match comparison {
            Comparison::Lt => [below, None],
            Comparison::Le => [below, at],
            Comparison::Gt => [above, None],
            Comparison::Ge => [above, at],
            Comparison::Eq => [at, None],
            Comparison::Ne => [below, above],
        };
        let only = |values| Self(Some([(number, values)].into()));
        only(vec![range]).and(&only(parts.into_iter().flatten().collect()))
    }

    pub fn is_impossible(&self) -> bool {
        self.0.is_none()
    }

    /// The numbers differ then, so only what is impossible stays so.
    pub fn at_another_instant(self) -> Self {
        Self(self.0.map(|_| BTreeMap::new()))
    }

    pub fn and(&self, other: &Self) -> Self {
        let (Some(mut all), Some(other)) = (self.0.clone(), &other.0) else {
            return Self::IMPOSSIBLE;
        };
        for (&number, theirs) in other {
            let common: Values = match all.remove(&number) {
                None => theirs.clone(),
                Some(ours) => (ours.iter())
                    .flat_map(|a| theirs.iter().map(|b| (a.0.max(b.0), a.1.min(b.1))))
                    .filter(|(low, high)| low <= high)
                    .collect(),
            };
            if common.is_empty() {
                return Self::IMPOSSIBLE;
            } else if common.len() <= MOST && all.len() < MOST {
                all.insert(number, common);
            }
        }
        Self(Some(all))
    }

    pub fn or(&self, other: &Self) -> Self {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else {
            return Self(self.0.clone().or_else(|| other.0.clone()));
        };
        let either = ours.iter().filter_map(|(number, own)| {
            let values = [&own[..], theirs.get(number)?].concat();
            (values.len() <= MOST).then_some((*number, values))
        });
        Self(Some(either.collect()))
    }
}
