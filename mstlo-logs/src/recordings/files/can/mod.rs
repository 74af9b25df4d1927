//! CAN logs in text, decoded by DBC files.

mod dbc;
pub mod decode;
mod lines;

use std::io::Read;

use anyhow::{Result, bail, ensure};

use self::decode::{FrameDecoder, NEEDS_DBC};
use self::lines::{Line, LineParser};
use super::channels::{Channels, Order, Picks, Sink};
use super::recording::{Pace, Recording, warn_cut_off};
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

/// Without a `length`, the frames arrive as time goes by.
pub fn open(
    length: Option<u64>,
    bytes: impl Read + 'static,
    context: &Context,
) -> Result<Recording> {
    let dbc = &context.extra.dbc;
    ensure!(!dbc.is_empty(), "this is a CAN log; {NEEDS_DBC}");
    let mut topics = Vec::new();
    let log = CanLog {
        window: Window::new(Box::new(bytes) as _),
        length,
        decoder: FrameDecoder::new(dbc, &mut topics)?,
    };
    Ok(Recording::of_channels("CAN log", "timestamp", topics, log))
}

impl Channels for CanLog {
    fn order(&self) -> Order {
        self.length.map_or(Order::Live, |_| Order::None)
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let is_live = self.length.is_none();
        let (mut parser, mut pace) = (LineParser::default(), Pace::new(context, !is_live));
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
            let (disorder, advice) = match parser.may_be_intervals {
                true => (0, "record with `candump -L`, whose times are no intervals"),
                false => (MAX_DISORDER, "pass ⟦sort⟧"),
            };
            match parser.parse(text, is_whole) {
                Some(Line::Frame(mut frame)) => {
                    if frame.time < newest.saturating_sub(disorder) && !is_sorted_later {
                        let [time, newest] =
                            [frame.time, newest].map(|it| TimeStyle::Seconds.readable(it));
                        refuse!(
                            "time-order",
                            "line {number}: time goes backwards, to {time} from {newest}; {advice}"
                        );
                    }
                    newest = newest.max(frame.time);
                    if is_live && !is_sorted_later {
                        frame.time = newest;
                    }
                    self.decoder.take(&frame, &picks.by_topic, sink)?;
                }
                // A live log's rows are sent up to its newest time, which only frames may move.
                Some(Line::Event(time)) if !is_live => sink.message(None, time)?,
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
        let length = self.length.unwrap_or(self.window.position());
        cut_at.inspect(|&position| warn_cut_off(context, position, length));
        if losses > 0 {
            let losses = count(losses, "place");
            let warning = format!(
                "the logger lost frames in {losses}; each signal holds its value meanwhile"
            );
            context.warn_as("dropouts", warning);
        }
        self.decoder.warn(context);
        Ok(())
    }
}
