//! What the criterion benchmark and the comparison with other monitors share.

pub mod bare;
pub mod signals;
