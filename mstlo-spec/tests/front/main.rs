//! Tests of the front end, through its public API.

mod lowering;
