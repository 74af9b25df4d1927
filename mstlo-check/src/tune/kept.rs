//! Keeps a log in memory, to check it many times.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use anyhow::Result;
use mstlo_logs::{Event, Item};

use crate::feed::Feed;

/// All that reading a log gave.
pub struct KeptLog(VecDeque<Item>);

impl KeptLog {
    /// Reads a log of `width` signals, and takes its bytes from `room`. `None` if they are more, or
    /// if `stop` is set.
    pub fn read(
        mut feed: Feed,
        width: usize,
        room: &AtomicUsize,
        stop: &AtomicBool,
    ) -> Result<Option<Self>> {
        let (mut items, mut taken) = (VecDeque::new(), 0);
        while let Some(item) = feed.next_item()? {
            let bytes = match &item {
                Item::Event(Event::Rows(batch)) => batch.times.len() * 8 * (1 + width),
                _ => 0,
            };
            // Room must be left for the copies that two checks of it work on.
            let take = |left: usize| {
                left.checked_sub(bytes)
                    .filter(|&it| it >= 2 * (taken + bytes))
            };
            if stop.load(Relaxed) || room.fetch_update(Relaxed, Relaxed, take).is_err() {
                room.fetch_add(taken, Relaxed);
                return Ok(None);
            }
            taken += bytes;
            if !matches!(item, Item::Event(Event::Silence)) {
                items.push_back(item);
            }
        }
        Ok(Some(Self(items)))
    }

    pub fn feed(&self) -> Feed {
        Feed::of_items(self.0.clone())
    }
}
