//! Times messages by the stamps in their headers.

use super::messages::decode::Route;
use super::messages::types::{MessageType, Shape};
use crate::times::SECOND;

/// The routes to a stamp's seconds and nanoseconds.
pub type StampRoutes = [Route; 2];

/// The stamp of the outermost message on `route` that has one. In `/tf`, that is the transform's.
pub fn stamp_on(message: &MessageType, route: &[usize]) -> Option<StampRoutes> {
    let (mut message, mut depth) = (message, 0);
    loop {
        if let Some(own) = own_stamp(message) {
            return Some(own.map(|rest| [&route[..depth], &rest].concat()));
        }
        let mut shape = &message.fields[*route.get(depth)?].shape;
        depth += 1;
        if let Shape::Array(element, _) = shape {
            route.get(depth)?;
            (shape, depth) = (element, depth + 1);
        }
        let Shape::Message(inner) = shape else {
            return None;
        };
        message = inner;
    }
}

fn own_stamp(message: &MessageType) -> Option<StampRoutes> {
    let number_at = |names: &[&str]| {
        let (mut message, mut route) = (message, Vec::new());
        for (depth, name) in names.iter().enumerate() {
            let (index, shape) = message.field(name)?;
            route.push(index);
            match (shape, depth + 1 == names.len()) {
                (Shape::Message(inner), false) => message = inner,
                (Shape::Scalar(_), true) => {}
                _ => return None,
            }
        }
        Some(route)
    };
    [&["header", "stamp"][..], &["stamp"]]
        .iter()
        .find_map(|stamp| {
            let part = |name| number_at(&[stamp, &[name][..]].concat());
            Some([part("sec")?, part("nanosec")?])
        })
}

/// Tells which unused topics are stamped by the clock of the used ones, and so show how long the
/// recording is by it. Simulated and wall time are often in one bag.
pub struct SameClock {
    /// How far the last used message's stamp is from its log time.
    offset: Option<i64>,
    agrees: Vec<bool>,
}

impl SameClock {
    const TOLERANCE: u64 = 10 * SECOND as u64;

    pub fn new(topics: usize) -> Self {
        Self {
            offset: None,
            agrees: vec![false; topics],
        }
    }

    pub fn note_used(&mut self, stamp: i64, log_time: i64) {
        self.offset = Some(stamp.saturating_sub(log_time));
    }

    /// One agreement is enough, as the offset drifts in a simulation.
    pub fn includes(&mut self, topic: usize, stamp: i64, log_time: i64) -> bool {
        let own = stamp.saturating_sub(log_time);
        let is_near = |offset: i64| offset.abs_diff(own) <= Self::TOLERANCE;
        self.agrees[topic] |= self.offset.is_some_and(is_near);
        self.agrees[topic]
    }
}
