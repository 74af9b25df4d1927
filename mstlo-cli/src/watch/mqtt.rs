//! An MQTT broker as the source of a watch.

mod broker;
mod connection;
mod topic;

pub use broker::open;
