//! What to read from a log.

use std::sync::Arc;

use crate::options::LogOptions;
use crate::vocabulary::Vocabulary;

/// Is told how many more bytes of a log were read.
pub type Progress = Arc<dyn Fn(u64) + Send + Sync>;

/// What to read from a log.
#[derive(Clone, Default)]
pub struct Request {
    /// The columns of each [`Batch`](crate::Batch), in order.
    pub signals: Vec<Signal>,
    /// The nanoseconds between rows. It supplies the times if the log has none.
    pub period: Option<i64>,
    /// The least nanoseconds between rows. Like a period, it leaves no room for repeated times.
    pub min_gap: Option<i64>,
    /// What the log itself leaves open.
    pub options: LogOptions,
    /// Rows are wanted as soon as they arrive.
    pub live: bool,
    /// Rows start before every signal has a value. One that has none yet is NaN.
    pub early_rows: bool,
    /// Called on the reading thread.
    pub progress: Option<Progress>,
}

/// A signal to read.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// Its name, which the log may write in another case or with a unit.
    pub name: String,
    /// How its cells become numbers.
    pub kind: Kind,
}

impl Signal {
    /// A signal of [`Kind::Number`].
    pub fn number(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            kind: Kind::Number,
        }
    }
}

/// How a signal's cells become numbers. An empty cell always holds the last value.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    /// Numbers. Words such as `true` and `off` are 1 and 0.
    #[default]
    Number,
    /// 1, 0 and those words only.
    Boolean,
    /// Names and their codes. A cell gives a name, in any letter case, or a code.
    States(Vec<(String, i64)>),
    /// A cell that equals text `i` is `i + 1`, and any other is 0.
    Texts(Vec<String>),
    /// A cell is the number of its text in the vocabulary, which grows.
    AnyText(Vocabulary),
}

impl Kind {
    /// Whether its cells are numbers, and not names or texts.
    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Self::Number | Self::Boolean)
    }
}
