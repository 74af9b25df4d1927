//! Splits the bytes of a log into records of cells. A new format is a `Table`, which `content` opens.

mod aligned;
#[cfg(any(feature = "arrow", feature = "parquet-files"))]
mod batches;
mod content;
mod delimited;
mod header;
#[cfg(feature = "arrow")]
mod in_memory;
mod influx;
mod json_array;
mod json_document;
mod jsonl;
mod lines;
mod lists;
#[cfg(feature = "parquet-files")]
mod parquet;
mod plain_text;
mod split;
mod streams;
#[cfg(feature = "xlsx")]
mod workbook;

pub use self::content::{Opened, open};
