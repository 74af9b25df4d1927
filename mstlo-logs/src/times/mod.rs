//! Reads, orders and writes times.

mod column;
pub mod date;
mod decimal;
mod gaps;
mod pattern;
mod style;
mod timeline;
pub mod units;
pub mod zone;

pub use column::{Stamp, TimeColumn};
pub use decimal::Unit;
pub use gaps::Gaps;
pub use style::{StyledTime, TimeStyle};
pub use timeline::{Misplaced, Timeline};
pub use units::{DAY, HOUR, MINUTE, SECOND};
