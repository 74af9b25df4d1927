//! CAN logs in text, decoded by DBC files.

mod dbc;
pub mod decode;
mod lines;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use self::decode::{FrameDecoder, NEEDS_DBC};
use self::lines::{Line, LineParser};
use super::channels::{Channels, Order, Picks, Sink};
use super::recording::{Pace, Reader, Recording, warn_cut_off};
use super::window::Window;
use crate::cells::decode;
use crate::context::Context;
use crate::error::refuse;
use crate::table::Pause;
use crate::text::{count, quoted};
use crate::times::{SECOND, TimeStyle};

/// The frames of different interfaces are logged slightly out of order. A longer step back is a
/// clock that was set, or another log.
const MAX_DISORDER: i64 = SECOND;

struct CanLog {
    window: Window<Box<dyn Read>>,
    /// `None` for a live log.
    length: Option<u64>,
    decoder: FrameDecoder,
}

pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    from_bytes(Box::new(file), Some(length), context)
}

/// Opens a log whose frames arrive as time goes by.
pub fn follow(bytes: Box<dyn Read>, context: &Context) -> Result<Recording> {
    from_bytes(bytes, None, context)
}

fn from_bytes(bytes: Box<dyn Read>, length: Option<u64>, context: &Context) -> Result<Recording> {
    ensure!(
        !context.extra.dbc.is_empty(),
        "this is a CAN log; {NEEDS_DBC}"
    );
    let mut topics = Vec::new();
    let log = CanLog {
        window: Window::new(bytes),
        length,
        decoder: FrameDecoder::new(&context.extra.dbc, &mut topics)?,
    };
    let reader = Reader::Channels(Box::new(log));
    Ok(Recording::new("CAN log", "timestamp", topics, reader))
}

impl Channels for CanLog {
    fn order(&self) -> Order {
        if self.length.is_some() {
            Order::None
        } else {
            Order::Live
        }
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (mut parser, mut pace) = (
            LineParser::default(),
            Pace::new(context, self.length.is_some()),
        );
        let (mut number, mut newest, mut losses) = (0, i64::MIN, 0);
        let is_sorted_later = context.options.sort || context.surveys;
        let cut_at = loop {
            let position = self.window.position();
            pace.reach(position)?;
            let (text, is_whole) = match self.window.line() {
                Ok(Some(line)) => line,
                Ok(None) => break parser.is_in_block.then_some(position),
                Err(error) => {
                    sink.pause(Pause::of(&error).ok_or(error)?)?;
                    continue;
                }
            };
            number += 1;
            let disorder = if parser.may_be_intervals {
                0
            } else {
                MAX_DISORDER
            };
            match parser.parse(text, is_whole) {
                Some(Line::Frame(mut frame)) => {
                    if frame.time < newest.saturating_sub(disorder) && !is_sorted_later {
                        let [time, newest] =
                            [frame.time, newest].map(|it| TimeStyle::Seconds.readable(it));
                        let advice = match disorder {
                            0 => "record with `candump -L`, whose times are no intervals",
                            _ => "pass ⟦sort⟧",
                        };
                        refuse!(
                            "time-order",
                            "line {number}: time goes backwards, to {time} from {newest}; {advice}"
                        );
                    }
                    newest = newest.max(frame.time);
                    if self.length.is_none() && !is_sorted_later {
                        frame.time = newest;
                    }
                    self.decoder.take(&frame, &picks.by_topic, sink)?;
                }
                // A live log's rows are sent up to its newest time, which only frames may move.
                Some(Line::Event(time)) if self.length.is_some() => sink.message(None, time)?,
                Some(Line::Loss) => losses += 1,
                Some(Line::Event(_) | Line::Remark) => {}
                None => {
                    let shown = quoted(decode(text).trim());
                    // A crash leaves part of a line, and perhaps zeros.
                    if !is_whole && self.window.has_only_zeros_left()? {
                        break Some(position);
                    }
                    bail!("line {number}: {shown} is no frame of CAN or CAN FD");
                }
            }
        };
        if let Some(position) = cut_at {
            warn_cut_off(
                context,
                position,
                self.length.unwrap_or(self.window.position()),
            );
        }
        if losses > 0 {
            let losses = count(losses, "place");
            context.warn_as(
                "dropouts",
                format!(
                    "the logger lost frames in {losses}; each signal holds its value meanwhile"
                ),
            );
        }
        self.decoder.warn(context);
        Ok(())
    }
}
