//! The address of a broker, and topics with keys, signals and properties in them.

use anyhow::{Context, Result, ensure};
use mstlo_watch::Event;

const KEY: &str = "{key}";
const SIGNAL: &str = "{signal}";

/// Such as `mqtt://localhost:1883/plant/{key}/{signal}`.
pub struct Address {
    pub has_tls: bool,
    pub host: String,
    pub port: u16,
    pub topic: String,
}

impl Address {
    /// `text` starts with `mqtt://` or `mqtts://`. An error never repeats it, as it may hold a password.
    pub fn parse(text: &str) -> Result<Self> {
        let (scheme, rest) = text.split_once("://").unwrap_or_default();
        let has_tls = scheme.eq_ignore_ascii_case("mqtts");
        let (server, topic) = rest.split_once('/').unwrap_or((rest, ""));
        let (host, port) = match server.rsplit_once(':').filter(|_| !server.ends_with(']')) {
            Some((host, port)) => (
                host,
                port.parse()
                    .context("the broker's port is no number up to 65535")?,
            ),
            None => (server, if has_tls { 8883 } else { 1883 }),
        };
        let address = Self {
            has_tls,
            host: host.into(),
            port,
            topic: topic.into(),
        };
        let filter = address.filter();
        let is_single = |name| topic.matches(name).count() <= 1;
        ensure!(
            !host.is_empty()
                && rumqttc::valid_filter(&filter)
                && !filter.contains(['{', '}'])
                && is_single(KEY)
                && is_single(SIGNAL),
            "write the source as mqtt://HOST:PORT/TOPIC, where one whole level of the topic may be {KEY}, and one {SIGNAL}"
        );
        Ok(address)
    }

    /// What to subscribe to.
    pub fn filter(&self) -> String {
        self.topic.replace(KEY, "+").replace(SIGNAL, "+")
    }

    pub fn has_key(&self) -> bool {
        self.topic.contains(KEY)
    }

    /// The key and the signal in the topic of a message.
    pub fn names<'a>(&self, topic: &'a str) -> [Option<&'a str>; 2] {
        let levels = || self.topic.split('/').zip(topic.split('/'));
        [KEY, SIGNAL].map(|name| Some(levels().find(|(level, _)| *level == name)?.1))
    }

    /// Refuses a topic for events that is malformed, or that would come back as messages.
    pub fn check_event_topic(&self, event_topic: &str) -> Result<()> {
        let example = fill(event_topic, "key", "property");
        ensure!(
            !example.is_empty() && !example.contains(['+', '#', '{', '}']),
            "--publish takes a topic without wildcards, which may have {KEY} and {{property}}"
        );
        ensure!(
            !rumqttc::matches(&example, &self.filter()),
            "the watch would get its own events; give --publish a topic outside {}",
            self.filter()
        );
        Ok(())
    }
}

/// The topic of an event. One about the input has its kind in the place of a property.
pub fn of_event(event_topic: &str, event: &Event) -> String {
    let property = event.property.as_deref().unwrap_or(event.kind.name());
    fill(event_topic, event.key.as_deref().unwrap_or("_"), property)
}

fn fill(event_topic: &str, key: &str, property: &str) -> String {
    event_topic
        .replace("{property}", &escaped(property))
        .replace(KEY, &escaped(key))
}

/// Keeps a name within its level, and free of what makes a broker drop the connection.
fn escaped(name: &str) -> String {
    let mut level = String::new();
    for c in name.chars() {
        let is_unassigned = matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xFFFE == 0xFFFE;
        if c.is_control() || is_unassigned || "/+#$%".contains(c) {
            level.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        } else {
            level.push(c);
        }
    }
    level
}
