//! Writes small bags.

use std::io::Write;
use std::path::Path;

use super::MILLI;
use crate::recordings::files::storage::MCAP_MAGIC;

/// The header of little-endian CDR.
pub const CDR: &[u8] = &[0, 1, 0, 0];

#[derive(Clone)]
pub struct Topic {
    pub name: &'static str,
    pub encoding: &'static str,
    pub definition_encoding: &'static str,
    pub definition: String,
}

#[derive(Clone, Default)]
pub struct Bag {
    /// The library that wrote it.
    pub writer: &'static str,
    /// The type of topic `i` is `pkg/msg/Ti`.
    pub topics: Vec<Topic>,
    /// Each one's topic, milliseconds and bytes.
    pub messages: Vec<(u16, i64, Vec<u8>)>,
}

fn counted(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let bytes = bytes.as_ref();
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn record(opcode: u8, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&[opcode], &(body.len() as u64).to_le_bytes()[..], &body].concat()
}

/// A CDR string, padded to four bytes.
pub fn string(text: &str) -> Vec<u8> {
    let mut bytes = counted(format!("{text}\0"));
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

impl Bag {
    pub fn topic(mut self, name: &'static str, definition: &str) -> Self {
        self.topics.push(Topic {
            name,
            encoding: "cdr",
            definition_encoding: "ros2msg",
            definition: definition.into(),
        });
        self
    }

    pub fn message(mut self, topic: u16, millis: i64, parts: &[&[u8]]) -> Self {
        self.messages
            .push((topic, millis, [CDR, &parts.concat()].concat()));
        self
    }

    /// `/a` has an `x` that counts through `range`, and is its time.
    pub fn counting(range: std::ops::Range<u32>) -> Self {
        let bag = Self::default().topic("/a", "uint32 x");
        range.fold(bag, |bag, x| bag.message(0, x.into(), &[&x.to_le_bytes()]))
    }

    fn declarations(&self) -> Vec<u8> {
        let records = self.topics.iter().zip(0_u16..).flat_map(|(topic, id)| {
            let (schema, name) = ((id + 1).to_le_bytes(), counted(format!("pkg/msg/T{id}")));
            let definition = [
                counted(topic.definition_encoding),
                counted(&topic.definition),
            ];
            let channel = [counted(topic.name), counted(topic.encoding), counted("")];
            let schema_record = record(3, &[&schema, &name, &definition.concat()]);
            [
                schema_record,
                record(4, &[&id.to_le_bytes(), &schema, &channel.concat()]),
            ]
        });
        records.flatten().collect()
    }

    pub fn mcap(&self) -> Vec<u8> {
        self.mcap_in_chunks(Some(""), 4)
    }

    /// With every checksum but the data's, which is there only if there are no chunks.
    pub fn mcap_in_chunks(&self, compression: Option<&str>, per_chunk: usize) -> Vec<u8> {
        let header = record(1, &[&counted(""), &counted(self.writer)]);
        let mut file = [MCAP_MAGIC, &header, &self.declarations()].concat();
        let mut summary = self.declarations();
        let channels = (self.topics.len() as u32).to_le_bytes();
        summary.extend(record(11, &[&[0; 10], &channels, &[0; 32]]));
        for messages in self.messages.chunks(per_chunk) {
            let nanos = |millis: i64| (millis * MILLI).to_le_bytes();
            let records = messages.iter().flat_map(|(topic, time, bytes)| {
                record(
                    5,
                    &[&topic.to_le_bytes(), &[0; 4], &nanos(*time), &[0; 8], bytes],
                )
            });
            let records: Vec<_> = records.collect();
            let Some(compression) = compression else {
                file.extend(records);
                continue;
            };
            let packed = match compression {
                "zstd" => zstd::encode_all(&records[..], 1).unwrap(),
                "lz4" => {
                    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
                    encoder.write_all(&records).unwrap();
                    encoder.finish().unwrap()
                }
                _ => records.clone(),
            };
            let times = messages.iter().map(|message| message.1);
            let span = [times.clone().min(), times.max()].map(|time| nanos(time.unwrap()));
            let size = |bytes: &[u8]| (bytes.len() as u64).to_le_bytes();
            let entries = messages
                .iter()
                .map(|(topic, ..)| [&topic.to_le_bytes()[..], &[0; 8]].concat());
            let entries = counted(entries.collect::<Vec<_>>().concat());
            summary.extend(record(
                8,
                &[&span.concat(), &size(&file), &[0; 8], &entries],
            ));
            let crc = crc32fast::hash(&records).to_le_bytes();
            let header = [
                &span.concat()[..],
                &size(&records),
                &crc,
                &counted(compression),
            ];
            file.extend(record(6, &[&header.concat(), &size(&packed), &packed]));
        }
        let crc = compression.map_or(crc32fast::hash(&file), |_| 0);
        file.extend(record(15, &[&crc.to_le_bytes()]));
        summary.extend(record(2, &[&(file.len() as u64).to_le_bytes(), &[0; 12]]));
        summary.truncate(summary.len() - 4);
        [
            &file[..],
            &summary,
            &crc32fast::hash(&summary).to_le_bytes(),
            MCAP_MAGIC,
        ]
        .concat()
    }

    /// As older recorders write it: without definitions. `setup` is SQL to run first.
    pub fn sqlite(&self, path: &Path, setup: &str) -> rusqlite::Connection {
        let connection = rusqlite::Connection::open(path).unwrap();
        let tables =
            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);
            CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);
            CREATE INDEX timestamp_idx ON messages (timestamp);";
        let start = format!("PRAGMA synchronous = OFF; {setup}; BEGIN; {tables}");
        connection.execute_batch(&start).unwrap();
        for (topic, id) in self.topics.iter().zip(0_u16..) {
            let row = (id, topic.name, format!("pkg/msg/T{id}"), topic.encoding);
            connection
                .execute("INSERT INTO topics VALUES (?, ?, ?, ?)", row)
                .unwrap();
        }
        for (topic, time, bytes) in &self.messages {
            let row = (topic, time * MILLI, bytes);
            connection
                .execute("INSERT INTO messages VALUES (NULL, ?, ?, ?)", row)
                .unwrap();
        }
        connection.execute_batch("COMMIT").unwrap();
        connection
    }
}
