//! Stays connected to a broker, and turns each of its messages into a line of JSON.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Result, ensure};
use rumqttc::{
    Client, ConnectReturnCode, ConnectionError, Event, MqttOptions, Packet, Publish, QoS,
    SubscribeReasonCode, Transport,
};
use serde_json::Value;
use serde_json::value::RawValue;

use super::topic::Address;

const MAX_PAYLOAD: usize = 1 << 20;

/// MQTT's own limit. A lower one would drop the connection at the same message for ever.
const MAX_PACKET: usize = 256 << 20;

/// How many messages may wait to be read. The broker holds back any more.
const LINES_AHEAD: usize = 10_000;

const RETRY: Duration = Duration::from_millis(500);

/// What happens on the connection, in order.
pub enum Report {
    Connected(Client),
    Subscribed,
    /// A line has been made of this message.
    Received(Metadata),
    /// The broker has the oldest event that it had not confirmed.
    Confirmed,
    Lost(String),
    /// Trying again would not help.
    Refused(String),
}

/// What is known of a message beside its line.
pub struct Metadata {
    /// The message without its payload, to acknowledge.
    pub receipt: Publish,
    pub key: Option<String>,
    pub content: Content,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Object,
    /// A value without a time.
    Bare,
    /// The broker sends its retained messages again at each connection.
    Old,
    Unreadable(&'static str),
}

/// The lines, as bytes.
pub struct Lines {
    lines: Receiver<String>,
    line: Cursor<String>,
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.line.read(buffer)? {
            0 => {
                self.line = Cursor::new(self.lines.recv().unwrap_or_default());
                self.line.read(buffer)
            }
            count => Ok(count),
        }
    }
}

/// Starts to connect. The lines of the messages come after `first_line`.
pub fn start(
    address: Address,
    client_id: &str,
    first_line: String,
) -> Result<(Receiver<Report>, Lines)> {
    let mut options = MqttOptions::new(client_id, &address.host, address.port);
    options
        .set_clean_session(false)
        .set_manual_acks(true)
        .set_keep_alive(Duration::from_secs(10))
        .set_max_packet_size(MAX_PACKET, MAX_PACKET);
    if let Ok(user) = env::var("MSTLO_MQTT_USER") {
        options.set_credentials(user, env::var("MSTLO_MQTT_PASSWORD").unwrap_or_default());
    }
    if address.has_tls {
        let mut roots = rustls::RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        ensure!(
            !roots.is_empty(),
            "there is no certificate to trust; SSL_CERT_FILE names a file of them"
        );
        // `ring` has no post-quantum key exchange, but builds far sooner than `aws-lc`.
        #[allow(deprecated)]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = rustls::ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots)
            .with_no_client_auth();
        options.set_transport(Transport::tls_with_config(config.into()));
    }
    let ((reporter, reports), (send, lines)) = (mpsc::channel(), mpsc::sync_channel(LINES_AHEAD));
    thread::spawn(move || {
        while connect(&options, &address, &reporter, &send).is_some() {
            thread::sleep(RETRY);
        }
    });
    Ok((
        reports,
        Lines {
            lines,
            line: Cursor::new(first_line),
        },
    ))
}

/// Serves one connection; `None` once no one listens. Each has a new client, which owes nothing.
fn connect(
    options: &MqttOptions,
    address: &Address,
    reporter: &Sender<Report>,
    lines: &SyncSender<String>,
) -> Option<()> {
    // Requests are bounded by the messages that were read, and must never block the reading.
    let (client, mut connection) = Client::new(options.clone(), usize::MAX / 2);
    let mut has_session = false;
    for event in connection.iter() {
        let report = match event {
            Ok(Event::Incoming(Packet::ConnAck(answer))) => {
                has_session = answer.session_present;
                client.subscribe(address.filter(), QoS::AtLeastOnce).ok()?;
                Report::Connected(client.clone())
            }
            Ok(Event::Incoming(Packet::SubAck(answer)))
                if answer.return_codes.contains(&SubscribeReasonCode::Failure) =>
            {
                Report::Refused("the broker refuses the subscription".into())
            }
            Ok(Event::Incoming(Packet::SubAck(_))) => Report::Subscribed,
            Ok(Event::Incoming(Packet::PubAck(_))) => Report::Confirmed,
            Ok(Event::Incoming(Packet::Publish(mut receipt))) => {
                let payload = std::mem::take(&mut receipt.payload);
                let [key, signal] = address.names(&receipt.topic);
                let (content, line) = match line(&payload, signal) {
                    _ if receipt.retain && has_session => (Content::Old, "{ }".into()),
                    Ok(read) => read,
                    Err(cause) => (Content::Unreadable(cause), "{ }".into()),
                };
                let key = key.map(Into::into);
                reporter
                    .send(Report::Received(Metadata {
                        receipt,
                        key,
                        content,
                    }))
                    .ok()?;
                lines.send(line + "\n").ok()?;
                continue;
            }
            Ok(_) => continue,
            Err(error) => {
                let is_final = match &error {
                    ConnectionError::ConnectionRefused(code) => {
                        *code != ConnectReturnCode::ServiceUnavailable
                    }
                    ConnectionError::Tls(rumqttc::TlsError::Io(cause)) => {
                        cause.kind() == io::ErrorKind::InvalidData
                    }
                    error => matches!(error, ConnectionError::Tls(_)),
                };
                let report = if is_final {
                    Report::Refused
                } else {
                    Report::Lost
                };
                return reporter.send(report(error.to_string())).ok();
            }
        };
        reporter.send(report).ok()?;
    }
    None
}

/// A payload as one line with an object. In one for a `signal`, `value` is that signal's.
fn line(payload: &[u8], signal: Option<&str>) -> Result<(Content, String), &'static str> {
    if payload.len() > MAX_PAYLOAD {
        return Err("it is longer than 1 MiB");
    }
    let text = str::from_utf8(payload)
        .map_err(|_| "it is not UTF-8")?
        .trim();
    let (content, json) = match (text.starts_with('{'), signal) {
        (false, None) => return Err("it is no JSON object"),
        (false, Some(signal)) => {
            let value = serde_json::from_str(text).unwrap_or_else(|_| text.to_owned());
            (
                Content::Bare,
                Value::from_iter([(signal, value)]).to_string(),
            )
        }
        (true, _) => {
            let renamed = || {
                let mut members: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
                let value = members.remove("value")?;
                members.insert(signal?.into(), value);
                serde_json::to_string(&members).ok()
            };
            (
                Content::Object,
                signal
                    .and_then(|_| renamed())
                    .unwrap_or_else(|| text.into()),
            )
        }
    };
    Ok((content, json.replace(['\n', '\r'], " ")))
}
