//! The messages of an MQTT broker, each acknowledged only once its effects are safe.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use mstlo_logs::{Delivery, Input, Message, MessageLog, ReadOptions, Request, Signal};
use mstlo_watch::Event;
use rumqttc::{Client, Publish, QoS};
use serde_json::Value;

use super::connection::{self, Content, Metadata, Report};
use super::topic::{self, Address};
use crate::output::tell;
use crate::watch::clock::Clock;
use crate::watch::source::{POLL, Source, make_unreadable};

/// After connecting, the broker has this long to start on its backlog before time runs on.
const BACKLOG_START: Duration = Duration::from_secs(1);

struct Broker {
    name: String,
    log: MessageLog,
    has_keys: bool,
    reports: Receiver<Report>,
    /// The client, and since when it is connected.
    connection: Option<(Client, Instant)>,
    has_connected: bool,
    is_reported_lost: bool,
    /// The messages whose lines are still being read, and how many of them are of a past connection.
    unread: VecDeque<Metadata>,
    from_past_connection: usize,
    /// The messages that were read and are not acknowledged.
    receipts: Vec<Publish>,
    /// The topic of `--publish`.
    event_topic: Option<String>,
    /// The topics and texts of the events that the broker has not confirmed.
    unconfirmed: VecDeque<(String, String)>,
}

/// Starts to connect. `client_id` names the session of a topic, and `event_topic` is that of `--publish`.
pub fn open(
    address: &Path,
    client_id: impl Fn(&str) -> String,
    event_topic: Option<String>,
    request: Request,
    options: ReadOptions,
) -> Result<Box<dyn Source>> {
    let address = Address::parse(&address.to_string_lossy())?;
    let client_id = client_id(&address.topic);
    let log = &request.options;
    ensure!(
        !address.has_key() || log.by.is_none(),
        "give the key either in the topic or by --by"
    );
    event_topic
        .iter()
        .try_for_each(|event_topic| address.check_event_topic(event_topic))?;
    // The reader needs these fields from the start, whatever the first message is.
    let fields = [&log.by, &log.signal_column, &log.value_column]
        .into_iter()
        .flatten();
    let first_line = format!(
        "{}  \n",
        Value::from_iter(fields.map(|name| (name, Value::Null)))
    );
    let name = format!("{}:{}", address.host, address.port);
    let has_keys = address.has_key() || log.by.is_some();
    let (reports, lines) = connection::start(address, &client_id, first_line)?;
    let log = MessageLog::open(
        Input::reader(&name, lines),
        Request {
            live: true,
            ..request
        },
        options,
    );
    Ok(Box::new(Broker {
        name,
        log,
        has_keys,
        reports,
        event_topic,
        connection: None,
        has_connected: false,
        is_reported_lost: false,
        unread: VecDeque::new(),
        from_past_connection: 0,
        receipts: Vec::new(),
        unconfirmed: VecDeque::new(),
    }))
}

impl Broker {
    fn take_reports(&mut self, patience: Duration) -> Result<()> {
        let mut next = self.reports.recv_timeout(patience).ok();
        while let Some(report) = next {
            match report {
                Report::Connected(client) => {
                    self.unconfirmed
                        .iter()
                        .for_each(|event| send(&client, event));
                    self.connection = Some((client, Instant::now()));
                    (self.has_connected, self.is_reported_lost) = (true, false);
                }
                Report::Subscribed => tell(format_args!("note: {}: connected", self.name)),
                Report::Received(metadata) => self.unread.push_back(metadata),
                Report::Confirmed => drop(self.unconfirmed.pop_front()),
                Report::Refused(cause) if !self.has_connected || self.connection.is_some() => {
                    bail!("{cause}")
                }
                Report::Lost(cause) | Report::Refused(cause) => {
                    // The broker sends these messages again, and their numbers mean nothing now.
                    (self.connection, self.from_past_connection) = (None, self.unread.len());
                    self.receipts.clear();
                    if !std::mem::replace(&mut self.is_reported_lost, true) {
                        tell(format_args!(
                            "note: {}: {cause}; trying to connect",
                            self.name
                        ));
                    }
                }
            }
            next = self.reports.try_recv().ok();
        }
        Ok(())
    }

    /// Adds what the topic says to a message; `None` if it is no news.
    fn complete(&mut self, mut message: Message, clock: &mut Clock) -> Result<Option<Message>> {
        let Metadata {
            receipt,
            key,
            content,
        } = self.unread.pop_front().context("a line has no message")?;
        match self.from_past_connection.checked_sub(1) {
            Some(fewer) => self.from_past_connection = fewer,
            None => self.receipts.push(receipt),
        }
        message.key = key.or(message.key);
        match content {
            Content::Object => {}
            Content::Bare => message.time = Some(clock.stamp().as_nanos()),
            Content::Old => return Ok(None),
            Content::Unreadable(cause) => make_unreadable(&mut message, cause),
        }
        Ok(Some(message))
    }
}

/// If the connection has just been lost, the event is sent again with the next.
fn send(client: &Client, (topic, text): &(String, String)) {
    client
        .publish(topic, QoS::AtLeastOnce, false, text.as_bytes())
        .ok();
}

impl Source for Broker {
    fn name(&self) -> &str {
        &self.name
    }

    fn next(&mut self, clock: &mut Clock) -> Result<Delivery> {
        let delivery = self.log.next_within(POLL)?;
        self.take_reports(Duration::ZERO)?;
        let Delivery::Messages(messages) = delivery else {
            ensure!(
                !matches!(delivery, Delivery::End),
                "the connection has ended"
            );
            if self
                .connection
                .as_ref()
                .is_none_or(|(_, since)| since.elapsed() < BACKLOG_START)
            {
                clock.hold();
            }
            return Ok(delivery);
        };
        let messages = messages.into_iter().filter(|message| message.number > 1);
        let messages = messages.filter_map(|message| self.complete(message, clock).transpose());
        Ok(Delivery::Messages(messages.collect::<Result<_>>()?))
    }

    fn set_signals(&mut self, signals: Vec<Signal>) {
        self.log.set_signals(signals);
    }

    fn has_keys(&self) -> bool {
        self.has_keys
    }

    fn publish(&mut self, event: &Event) {
        if let Some(event_topic) = &self.event_topic {
            let event = (topic::of_event(event_topic, event), event.to_json());
            self.connection
                .iter()
                .for_each(|(client, _)| send(client, &event));
            self.unconfirmed.push_back(event);
        }
    }

    fn has_published(&mut self) -> Result<bool> {
        self.take_reports(if self.unconfirmed.is_empty() {
            Duration::ZERO
        } else {
            POLL
        })?;
        Ok(self.unconfirmed.is_empty())
    }

    fn awaits_acknowledgement(&self) -> bool {
        !self.receipts.is_empty() && self.unread.is_empty()
    }

    fn acknowledge(&mut self) {
        for receipt in self.receipts.drain(..) {
            self.connection
                .iter()
                .for_each(|(client, _)| drop(client.ack(&receipt)));
        }
    }
}
