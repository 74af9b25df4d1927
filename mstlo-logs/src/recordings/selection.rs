//! Decodes the chosen fields of one topic's messages, each with its time.

use std::rc::Rc;

use anyhow::{Result, bail};

use super::files::recording::Topic;
use super::messages::decode::{Decoded, Decoder, Malformed, Route};
use super::messages::types::{MessageType, Wire};
use super::stamps::StampRoutes;
use crate::cells::Cell;
use crate::context::Context;
use crate::text::quoted;
use crate::times::{SECOND, TimeStyle};

/// CDR pads a message to a multiple of four bytes.
const MAX_PADDING: usize = 3;

/// A field to read.
pub struct Choice {
    /// The caller's number for it.
    pub id: usize,
    pub route: Route,
    /// Where its time is, unless that is the message's own.
    pub stamp: Option<StampRoutes>,
}

/// What is done with the value at the end of a route.
#[derive(Clone, Default)]
struct Uses {
    /// The number of each choice, and the index of its stamp.
    choices: Vec<(usize, Option<usize>)>,
    /// The index of a stamp, and the nanoseconds in a unit of this part of it.
    stamp_part: Option<(usize, i64)>,
}

pub struct Selection<'a> {
    topic: &'a Topic,
    decoder: Decoder,
    uses: Vec<Uses>,
    stamps: Vec<i64>,
    decoded: Decoded,
    has_padding_rule: bool,
    /// Some message was longer than its type.
    has_surplus: bool,
}

impl<'a> Selection<'a> {
    pub fn new(topic: &'a Topic, message: &Rc<MessageType>, choices: &[Choice]) -> Self {
        let mut stamps: Vec<_> = choices.iter().flat_map(|choice| &choice.stamp).collect();
        stamps.sort();
        stamps.dedup();
        let routes = choices.iter().map(|choice| &choice.route);
        let mut routes: Vec<_> = routes
            .chain(stamps.iter().copied().flatten())
            .cloned()
            .collect();
        routes.sort();
        routes.dedup();
        let place = |route: &Route| routes.partition_point(|earlier| earlier < route);
        let mut uses = vec![Uses::default(); routes.len()];
        for choice in choices {
            let stamp = choice
                .stamp
                .as_ref()
                .and_then(|own| stamps.binary_search(&own).ok());
            uses[place(&choice.route)].choices.push((choice.id, stamp));
        }
        for (index, [seconds, nanos]) in stamps.iter().enumerate() {
            uses[place(seconds)].stamp_part = Some((index, SECOND));
            uses[place(nanos)].stamp_part = Some((index, 1));
        }
        Self {
            topic,
            decoder: Decoder::new(message, &routes),
            uses,
            stamps: vec![0; stamps.len()],
            decoded: Decoded::default(),
            has_padding_rule: message.wire == Wire::Cdr,
            has_surplus: false,
        }
    }

    /// Decodes the message that was logged at `time`.
    #[inline]
    pub fn decode(&mut self, time: i64, bytes: &[u8]) -> Result<()> {
        let result = self.decoder.decode(bytes, &mut self.decoded);
        let has_surplus = self.has_padding_rule && self.decoded.surplus > MAX_PADDING;
        if result.is_err() || (has_surplus && self.topic.is_borrowed) {
            return self.refuse(time, result.err());
        }
        self.has_surplus |= has_surplus;
        if !self.stamps.is_empty() {
            self.stamps.fill(0);
            for (route, cell) in self.decoded.values() {
                if let (Some((stamp, unit)), Cell::Integer(part)) =
                    (self.uses[route].stamp_part, cell)
                {
                    self.stamps[stamp] =
                        self.stamps[stamp].saturating_add(part.saturating_mul(unit));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn refuse(&self, time: i64, cause: Option<Malformed>) -> Result<()> {
        let advice = match cause {
            None | Some(Malformed::TooShort) if self.topic.is_borrowed => {
                "; the definition in ⟦msg-dir⟧ must be the one that the bag was recorded with"
            }
            _ => "",
        };
        bail!(
            "the message of {} at {} cannot be read as {}: {}{advice}",
            quoted(&self.topic.name),
            TimeStyle::Seconds.readable(time),
            quoted(&self.topic.type_name),
            cause.map_or("it goes on after the last field".into(), |cause| cause
                .to_string())
        )
    }

    /// Gives the number, stamp and value of each choice that the last message has.
    #[inline]
    pub fn for_each(
        &self,
        mut take: impl FnMut(usize, Option<i64>, Cell) -> Result<()>,
    ) -> Result<()> {
        for (route, cell) in self.decoded.values() {
            for &(id, stamp) in &self.uses[route].choices {
                take(id, stamp.map(|stamp| self.stamps[stamp]), cell)?;
            }
        }
        Ok(())
    }

    /// Warns of what the messages have shown.
    pub fn warn(&self, context: &Context) {
        let (topic, name) = (quoted(&self.topic.name), quoted(&self.topic.type_name));
        if self.has_surplus {
            context.warn_as("surplus-data", format!(
                "messages of {topic} go on after the last field of {name}; if they were sent as \
                 another version of that type, their values may be wrong"
            ));
        }
    }
}
