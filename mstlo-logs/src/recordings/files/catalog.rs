//! The topics of a bag, gathered from all its files.

use std::collections::HashMap;
use std::rc::Rc;

use super::recording::Topic;
use crate::recordings::messages::ros::{self, MsgFiles};
use crate::recordings::messages::types::{MessageType, Scalar};
use crate::recordings::number::NumberKind::{Signed, Unsigned};
use crate::text::quoted;

/// A type as a bag describes it. Older bags give only the name.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Schema {
    pub name: String,
    pub encoding: String,
    pub text: String,
}

/// A type and whether it is borrowed, or why there is none.
type Built = Result<(Rc<MessageType>, bool), Rc<str>>;

/// The index of each topic of a type, by its name and encoding.
type TopicsOfType = HashMap<(String, String), usize>;

#[derive(Default)]
pub struct Catalog {
    pub topics: Vec<Topic>,
    /// The file is from rosbags, which converts ROS 1 bags and keeps their signed `byte`.
    pub has_signed_bytes: bool,
    pub files: MsgFiles,
    /// Each type, and its topics.
    known: HashMap<Schema, (Built, TopicsOfType)>,
}

impl Catalog {
    /// The index of a topic, which is added if it is new.
    pub fn topic(&mut self, name: &str, encoding: &str, schema: &Schema) -> usize {
        let byte = Scalar::Number(
            1,
            if self.has_signed_bytes {
                Signed
            } else {
                Unsigned
            },
        );
        let known = self.known.entry(schema.clone());
        let (built, topics) =
            known.or_insert_with(|| (build(schema, &self.files, byte), HashMap::new()));
        let next = self.topics.len();
        let index = *topics.entry((name.into(), encoding.into())).or_insert(next);
        if index == next {
            let shown = quoted(encoding);
            let unread = format!("its messages are encoded in {shown}, and only `cdr` is decoded");
            let built = if encoding == "cdr" {
                built.clone()
            } else {
                Err(unread.into())
            };
            self.topics.push(Topic {
                type_name: schema.name.clone(),
                is_borrowed: matches!(built, Ok((_, true))),
                typed: Some(built.map(|(message, _)| message)),
                ..Topic::of_channels(name, Vec::new())
            });
        }
        index
    }
}

fn build(schema: &Schema, files: &MsgFiles, byte: Scalar) -> Built {
    // A recorder stores the definition of the whole service or action, and not of these messages.
    let is_call = schema.name.contains("/srv/") || schema.name.contains("/action/");
    if is_call && (schema.text.is_empty() || schema.text.lines().any(|line| line.trim() == "---")) {
        return Err("it belongs to a service or an action, whose messages are not read".into());
    }
    let is_readable = schema.encoding == "ros2msg";
    // `std_msgs/Empty` has an empty definition.
    let text = match schema.text.as_str() {
        "" if schema.name.ends_with("/Empty") => "#",
        text if is_readable => text,
        _ => "",
    };
    ros::message_type(&schema.name, text, files, byte).map_err(|error| {
        if is_readable || schema.text.is_empty() {
            return format!("{error:#}").into();
        }
        let encoding = quoted(&schema.encoding);
        format!("its type is defined in {encoding}, and only `ros2msg` is read, so {error:#}")
            .into()
    })
}

#[cfg(test)]
#[test]
fn a_service_is_refused_by_name() {
    let schema = Schema {
        name: "pkg/srv/Add_Event".into(),
        encoding: "ros2msg".into(),
        text: "int64 a\n---\nint64 sum".into(),
    };
    let cause = build(&schema, &MsgFiles::default(), Scalar::Char).unwrap_err();
    assert!(cause.contains("a service or an action"));
}
