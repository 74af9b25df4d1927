//! Splits the bytes of a log into records of cells. A new format is a [`Table`], opened here.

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

use anyhow::Result;

use crate::context::Context;
use crate::input::{Input, Origin};
use crate::table::{Format, Table};
use content::{Content, OnDisk};
use delimited::Delimited;
use json_array::{Elements, Outline};
use jsonl::JsonLines;
use lines::Lines;

/// A log whose format is known.
pub enum Opened {
    Table(Box<dyn Table>),
    Recording(OnDisk),
    LiveRecording(Box<dyn std::io::Read>),
}

/// Opens a log. Only a `live` one reports pauses.
pub fn open(input: Input, live: bool, cx: &Context) -> Result<Opened> {
    let content = match input.origin {
        Origin::Path(path) => content::open_path(path, live, cx)?,
        Origin::Reader(reader) => content::open(reader, None, live, cx)?,
        #[cfg(feature = "arrow")]
        Origin::Arrow(reader) => {
            let batches =
                batches::Batches::new("Arrow", Box::new(in_memory::InMemory::new(reader)?));
            return Ok(Opened::Table(lists::with_elements(Box::new(batches), cx)));
        }
    };
    let table: Box<dyn Table> = match content {
        Content::LiveRecording(bytes) => return Ok(Opened::LiveRecording(bytes)),
        Content::Recording(file) => return Ok(Opened::Recording(file)),
        Content::Json(bytes, outline) => {
            let lines = Lines::new(Box::new(Elements::new(bytes, outline)));
            let array = Format::new("a JSON array", "element");
            match outline {
                Outline::ArrayOfObjects => Box::new(JsonLines::new(lines, array, cx)?),
                Outline::ArrayOfArrays => Box::new(Delimited::new(lines, None, cx)?.called(array)),
                Outline::Objects => Box::new(JsonLines::new(
                    lines,
                    Format::new("JSON objects", "object"),
                    cx,
                )?),
            }
        }
        Content::Text(bytes) => {
            let mut lines = Lines::new(bytes);
            if jsonl::detect(&mut lines, cx)? {
                Box::new(JsonLines::new(
                    lines,
                    Format::new("JSON Lines", "line"),
                    cx,
                )?)
            } else if cx.options.header.is_none()
                && let Some(delimiter) = influx::detect(&mut lines)?
            {
                Box::new(influx::Influx::new(lines, delimiter, cx)?)
            } else {
                Box::new(Delimited::new(lines, None, cx)?)
            }
        }
        #[cfg(feature = "parquet-files")]
        Content::Parquet(file) => Box::new(batches::Batches::new(
            "Parquet",
            Box::new(parquet::Parquet::new(file, cx)?),
        )),
        #[cfg(feature = "xlsx")]
        Content::Workbook(file) => {
            let (sheet, text) = workbook::sheet_as_text(file.path(), cx)?;
            Box::new(Delimited::new(
                Lines::new(Box::new(text)),
                Some(&sheet),
                cx,
            )?)
        }
    };
    Ok(Opened::Table(lists::with_elements(table, cx)))
}
