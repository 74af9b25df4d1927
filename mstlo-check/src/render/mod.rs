//! The results as text, JSON and JUnit XML.

pub mod json;
pub mod junit;
pub mod overall;
pub mod prose;
