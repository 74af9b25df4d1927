//! Splits the bytes of a log into records of cells. A new format is a [`Table`], opened here.

mod aligned;
#[cfg(feature = "arrow")]
mod batches;
mod delimited;
mod header;
mod json_array;
mod json_document;
mod jsonl;
mod lines;
#[cfg(feature = "parquet")]
mod parquet;
pub mod plain;
mod plain_text;
mod source;
mod split;
mod streams;
mod table;
#[cfg(feature = "xlsx")]
mod workbook;

use anyhow::Result;

pub use source::OnDisk;
pub use streams::Pause;
pub use table::{Next, Table};

use crate::context::Context;
use crate::input::{Input, Origin};
use delimited::Delimited;
use json_array::{Elements, Outline};
use jsonl::JsonLines;
use lines::Lines;
use source::Source;
use table::Form;

/// A log whose format is known.
pub enum Opened {
    Table(Box<dyn Table>),
    Recording(OnDisk),
}

/// Opens a log. Only a `live` one reports pauses.
pub fn open(input: Input, live: bool, cx: &Context) -> Result<Opened> {
    let source = match input.origin {
        Origin::Path(path) => source::open_path(path, live, cx)?,
        Origin::Reader(reader) => source::open(reader, None, live, cx)?,
        #[cfg(feature = "arrow")]
        Origin::Arrow(reader) => {
            let batches = batches::Batches::new("Arrow", batches::Stream::new(reader)?);
            return Ok(Opened::Table(Box::new(batches)));
        }
    };
    Ok(Opened::Table(match source {
        Source::Recording(file) => return Ok(Opened::Recording(file)),
        Source::Json(bytes, outline) => {
            let lines = Lines::new(Box::new(Elements::new(bytes, outline)));
            let array = Form::new("a JSON array", "element");
            match outline {
                Outline::ArrayOfObjects => Box::new(JsonLines::new(lines, array, cx)?),
                Outline::ArrayOfArrays => Box::new(Delimited::new(lines, None, cx)?.called(array)),
                Outline::Objects => Box::new(JsonLines::new(
                    lines,
                    Form::new("JSON objects", "object"),
                    cx,
                )?),
            }
        }
        Source::Text(bytes) => {
            let mut lines = Lines::new(bytes);
            match jsonl::detect(&mut lines)? {
                true => Box::new(JsonLines::new(lines, Form::new("JSON Lines", "line"), cx)?),
                false => Box::new(Delimited::new(lines, None, cx)?),
            }
        }
        #[cfg(feature = "parquet")]
        Source::Parquet(file) => Box::new(batches::Batches::new(
            "Parquet",
            parquet::Parquet::new(file, cx)?,
        )),
        #[cfg(feature = "xlsx")]
        Source::Workbook(file) => {
            let (sheet, text) = workbook::sheet_as_text(file.path(), cx)?;
            Box::new(Delimited::new(
                Lines::new(Box::new(text)),
                Some(&sheet),
                cx,
            )?)
        }
    }))
}
