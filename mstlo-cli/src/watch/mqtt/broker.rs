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

use super::connection::{self, Content, Envelope, Notice};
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
    notices: Receiver<Notice>,
    /// The client, and since when it is connected.
    connection: Option<(Client, Instant)>,
    has_connected: bool,
    is_reported_lost: bool,
    /// The messages whose lines are still being read, and how many of them are of a past connection.
    envelopes: VecDeque<Envelope>,
    past_envelopes: usize,
    /// The messages that were read and are not acknowledged.
    receipts: Vec<Publish>,
    /// The topic of `--publish`.
    outlet: Option<String>,
    /// The topics and texts of the events that the broker has not confirmed.
    unconfirmed: VecDeque<(String, String)>,
}

/// Starts to connect. `client_id` names the session of a topic, and `outlet` is that of `--publish`.
pub fn open(
    address: &Path,
    client_id: impl Fn(&str) -> String,
    outlet: Option<String>,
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
    outlet
        .iter()
        .try_for_each(|outlet| address.check_outlet(outlet))?;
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
    let (notices, lines) = connection::start(address, &client_id, first_line)?;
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
        notices,
        outlet,
        connection: None,
        has_connected: false,
        is_reported_lost: false,
        envelopes: VecDeque::new(),
        past_envelopes: 0,
        receipts: Vec::new(),
        unconfirmed: VecDeque::new(),
    }))
}

impl Broker {
    fn take_notices(&mut self, patience: Duration) -> Result<()> {
        let mut next = self.notices.recv_timeout(patience).ok();
        while let Some(notice) = next {
            match notice {
                Notice::Connected(client) => {
                    self.unconfirmed
                        .iter()
                        .for_each(|event| send(&client, event));
                    self.connection = Some((client, Instant::now()));
                    (self.has_connected, self.is_reported_lost) = (true, false);
                }
                Notice::Subscribed => tell(format_args!("note: {}: connected", self.name)),
                Notice::Received(envelope) => self.envelopes.push_back(envelope),
                Notice::Confirmed => drop(self.unconfirmed.pop_front()),
                Notice::Refused(cause) if !self.has_connected || self.connection.is_some() => {
                    bail!("{cause}")
                }
                Notice::Lost(cause) | Notice::Refused(cause) => {
                    // The broker sends these messages again, and their numbers mean nothing now.
                    (self.connection, self.past_envelopes) = (None, self.envelopes.len());
                    self.receipts.clear();
                    if !std::mem::replace(&mut self.is_reported_lost, true) {
                        tell(format_args!(
                            "note: {}: {cause}; trying to connect",
                            self.name
                        ));
                    }
                }
            }
            next = self.notices.try_recv().ok();
        }
        Ok(())
    }

    /// Adds what the topic says to a message; `None` if it is no news.
    fn complete(&mut self, mut message: Message, clock: &mut Clock) -> Result<Option<Message>> {
        let Envelope {
            receipt,
            key,
            content,
        } = self
            .envelopes
            .pop_front()
            .context("a line has no message")?;
        match self.past_envelopes.checked_sub(1) {
            Some(fewer) => self.past_envelopes = fewer,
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
        self.take_notices(Duration::ZERO)?;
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
        if let Some(outlet) = &self.outlet {
            let event = (topic::of_event(outlet, event), event.to_json());
            self.connection
                .iter()
                .for_each(|(client, _)| send(client, &event));
            self.unconfirmed.push_back(event);
        }
    }

    fn has_published(&mut self) -> Result<bool> {
        self.take_notices(if self.unconfirmed.is_empty() {
            Duration::ZERO
        } else {
            POLL
        })?;
        Ok(self.unconfirmed.is_empty())
    }

    fn awaits_acknowledgement(&self) -> bool {
        !self.receipts.is_empty() && self.envelopes.is_empty()
    }

    fn acknowledge(&mut self) {
        for receipt in self.receipts.drain(..) {
            self.connection
                .iter()
                .for_each(|(client, _)| drop(client.ack(&receipt)));
        }
    }
}
