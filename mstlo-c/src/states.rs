//! A spec's `enum`s, and the texts that a signal is compared with, as C enums.

use std::collections::HashSet;

use mstlo_spec::{
    dag::{Dag, Enum, Signal, SignalKind},
    rust_names,
};

use crate::words::capitals;

pub(crate) struct States {
    /// The name of the `enum`, or of the signal with texts.
    pub name: String,
    pub doc: String,
    pub is_text: bool,
    pub rust_type: String,
    pub c_type: String,
    /// From a state to its name, or from a text to its constant.
    pub function: String,
    /// With texts, the first stands for any other.
    pub values: Vec<Value>,
}

pub(crate) struct Value {
    /// The state's name, or the text.
    pub name: String,
    pub doc: String,
    pub constant: String,
    pub code: i32,
}

pub(crate) fn of(dag: &Dag, prefix: &str) -> Vec<States> {
    let texts = dag.signals.iter().filter_map(|signal| match &signal.kind {
        SignalKind::Text(texts) => Some(States::of_texts(&signal.name, texts, prefix)),
        _ => None,
    });
    let declared = dag.enums.iter().map(|it| States::of_enum(it, prefix));
    declared.chain(texts).collect()
}

/// `None` for a number or a `bool`.
pub(crate) fn of_signal<'a>(all: &'a [States], signal: &Signal) -> Option<&'a States> {
    let wanted = match &signal.kind {
        SignalKind::State(states) => (&states.name, false),
        SignalKind::Text(_) => (&signal.name, true),
        SignalKind::Number | SignalKind::Bool => return None,
    };
    all.iter().find(|it| (&it.name, it.is_text) == wanted)
}

impl States {
    fn of_enum(declared: &Enum, prefix: &str) -> Self {
        let c_type = format!("{prefix}_{}", capitals(&declared.name).to_lowercase());
        let values = declared.states.iter().map(|state| Value {
            name: state.name.clone(),
            doc: state.doc.clone(),
            constant: constant(&c_type, &state.name),
            code: state.code,
        });
        Self {
            name: declared.name.clone(),
            doc: match declared.doc.is_empty() {
                true => format!("The states of `{}`.", declared.name),
                false => declared.doc.clone(),
            },
            is_text: false,
            rust_type: rust_names::variant(&declared.name),
            function: format!("{c_type}_name"),
            values: values.collect(),
            c_type,
        }
    }

    fn of_texts(signal: &str, texts: &[String], prefix: &str) -> Self {
        let c_type = format!("{prefix}_{}_text", capitals(signal).to_lowercase());
        let other = ("other", "Any other text.".to_owned());
        let own = texts.iter().map(|it| (&**it, format!("The text `{it}`.")));
        let mut taken = HashSet::new();
        let values = [other].into_iter().chain(own).zip(0..);
        let values = values.map(|((text, doc), code)| {
            // Texts are data, which the user cannot rename to settle a clash.
            let mut constant = constant(&c_type, text);
            while !taken.insert(constant.clone()) {
                constant += &format!("_{code}");
            }
            Value {
                name: text.to_owned(),
                doc,
                constant,
                code,
            }
        });
        Self {
            name: signal.to_owned(),
            doc: format!("The texts that the spec looks for in `{signal}`."),
            is_text: true,
            rust_type: rust_names::text_type(signal),
            function: format!("{c_type}_from"),
            values: values.collect(),
            c_type,
        }
    }

    /// All that it declares, each with the spec's name for it.
    pub fn identifiers(&mut self) -> impl Iterator<Item = (String, &mut String)> {
        let name = &self.name;
        let own = [&mut self.c_type, &mut self.function].map(|word| (name.clone(), word));
        let values = self.values.iter_mut();
        let values = values.map(move |it| (format!("{name}::{}", it.name), &mut it.constant));
        own.into_iter().chain(values)
    }
}

fn constant(c_type: &str, name: &str) -> String {
    format!("{}_{}", c_type.to_ascii_uppercase(), capitals(name))
}
