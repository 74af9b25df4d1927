//! The results as text, JSON, JUnit XML, CSV and Markdown, and against a baseline.

pub mod baseline;
pub mod json;
pub mod junit;
pub mod messages;
pub mod overall;
pub mod prose;
pub mod summary;
pub mod tables;
pub mod text;
