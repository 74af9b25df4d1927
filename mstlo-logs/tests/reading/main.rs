//! Tests of the reader, through its public interface.

mod cases;
mod reading;
