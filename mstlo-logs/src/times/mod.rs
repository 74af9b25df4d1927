//! Reads and writes times.

pub mod date;
mod decimal;
mod gaps;
pub mod pattern;
mod style;
pub mod units;
pub mod zone;

pub use decimal::{BadDecimal, Unit};
pub use gaps::Gaps;
pub use style::{StyledTime, TimeStyle};
pub use units::{DAY, HOUR, MINUTE, SECOND};
