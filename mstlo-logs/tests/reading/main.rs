//! Tests of the reader, through its public interface.

mod cases;
mod hints;
mod large;
mod plain;
mod reading;
mod samples;
mod tables;
