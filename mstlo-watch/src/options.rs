//! How a watch treats time, keys and its limits.

use mstlo_runtime::Time;

use crate::Error;

/// How a [`Watch`](crate::Watch) treats time, keys and its limits. Start from the default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How far out of order a key's messages may come. The default is 0.
    pub lateness: Time,
    /// A signal with no sample for longer than this raises the alarm `max_age`.
    pub max_age: Option<Time>,
    /// A message further than this from its key's newest time counts only if the next one is too.
    pub max_jump: Option<Time>,
    /// A key that is silent for longer than this is dropped.
    pub forget_after: Option<Time>,
    /// The keys to expect. They start with the first message of any key.
    pub keys: Vec<String>,
    /// Values for `$variables`, ahead of the spec's `param`s, and for its `const`s.
    pub variables: Vec<(String, f64)>,
    /// Clocked time, in place of the spec's `period` or `min_gap`.
    pub period: Option<Time>,
    /// As if the spec said `until closed;`.
    pub until_closed: bool,
    /// The most keys. A message of one more is skipped. The default is 1,000,000.
    pub max_keys: usize,
    /// The most samples of one key that wait out the lateness. The default is 100,000.
    pub max_waiting: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            lateness: Time::ZERO,
            max_age: None,
            max_jump: None,
            forget_after: None,
            keys: Vec::new(),
            variables: Vec::new(),
            period: None,
            until_closed: false,
            max_keys: 1_000_000,
            max_waiting: 100_000,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.lateness < Time::ZERO {
            return Err(Error::new("the lateness may not be negative"));
        }
        for (name, span) in [
            ("max_age", self.max_age),
            ("max_jump", self.max_jump),
            ("forget_after", self.forget_after),
            ("the period", self.period),
        ] {
            if span.is_some_and(|span| span <= Time::ZERO) {
                return Err(Error::new(format_args!("{name} must be above 0")));
            }
        }
        if self.keys.len() > self.max_keys {
            let most = self.max_keys;
            return Err(Error::new(format_args!("there may be at most {most} keys")));
        }
        Ok(())
    }
}
