//! Keeps a log in memory, to check it many times.

use std::collections::VecDeque;

use anyhow::Result;
use mstlo_logs::{Event, Item};

use crate::feed::Feed;

/// All that reading a log gave.
pub struct KeptLog(Vec<Item>);

impl KeptLog {
    /// Reads a log of `width` signals, and takes its bytes from `room`. `None` if they are more.
    pub fn read(mut feed: Feed, width: usize, room: &mut usize) -> Result<Option<Self>> {
        let (mut items, mut bytes) = (Vec::new(), 0);
        while let Some(item) = feed.next_item()? {
            match &item {
                Item::Event(Event::Silence) => continue,
                Item::Event(Event::Rows(batch)) => bytes += batch.times.len() * 8 * (1 + width),
                _ => {}
            }
            // A check works on a copy.
            if 2 * bytes > *room {
                return Ok(None);
            }
            items.push(item);
        }
        *room -= bytes;
        Ok(Some(Self(items)))
    }

    pub fn feed(&self) -> Feed {
        Feed::of_items(VecDeque::from_iter(self.0.iter().filter_map(copy)))
    }
}

fn copy(item: &Item) -> Option<Item> {
    let event = match item {
        Item::Event(event) => event,
        Item::Warning(warning) => return Some(Item::Warning(warning.clone())),
        _ => return None,
    };
    Some(Item::Event(match event {
        Event::Group(group) => Event::Group(group.clone()),
        Event::Rows(batch) => Event::Rows(batch.clone()),
        Event::Warning(text) => Event::Warning(text.clone()),
        Event::Stale(stale) => Event::Stale(stale.clone()),
        Event::End(facts) => Event::End(facts.clone()),
        Event::GroupError(error) => Event::GroupError(error.clone()),
        Event::Silence => Event::Silence,
    }))
}
