//! The topics of a bag, gathered from all its files.

use std::collections::HashMap;
use std::rc::Rc;

use super::recording::Topic;
use crate::recordings::messages::ros::{self, MsgFiles};
use crate::recordings::messages::types::MessageType;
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

pub struct Catalog {
    pub topics: Vec<Topic>,
    files: MsgFiles,
    /// Each type, and its topics.
    known: HashMap<Schema, (Built, TopicsOfType)>,
}

impl Catalog {
    pub fn new(files: MsgFiles) -> Self {
        Self {
            topics: Vec::new(),
            files,
            known: HashMap::new(),
        }
    }

    /// The index of a topic, which is added if it is new.
    pub fn topic(&mut self, name: &str, encoding: &str, schema: &Schema) -> usize {
        let (built, topics) = self
            .known
            .entry(schema.clone())
            .or_insert_with(|| (build(schema, &self.files), HashMap::new()));
        *topics
            .entry((name.into(), encoding.into()))
            .or_insert_with(|| {
                let built = if encoding == "cdr" {
                    built.clone()
                } else {
                    let encoding = quoted(encoding);
                    Err(format!(
                        "its messages are encoded in {encoding}, and only `cdr` is decoded"
                    )
                    .into())
                };
                self.topics.push(Topic {
                    name: name.into(),
                    type_name: schema.name.clone(),
                    is_borrowed: matches!(built, Ok((_, true))),
                    message: built.map(|(message, _)| message),
                });
                self.topics.len() - 1
            })
    }
}

fn build(schema: &Schema, files: &MsgFiles) -> Built {
    let is_readable = schema.encoding == "ros2msg";
    // `std_msgs/Empty` has an empty definition.
    let text = match schema.text.as_str() {
        "" if schema.name.ends_with("/Empty") => "#",
        text if is_readable => text,
        _ => "",
    };
    ros::message_type(&schema.name, text, files).map_err(|error| {
        if is_readable || schema.text.is_empty() {
            return format!("{error:#}").into();
        }
        let encoding = quoted(&schema.encoding);
        format!("its type is defined in {encoding}, and only `ros2msg` is read, so {error:#}")
            .into()
    })
}
