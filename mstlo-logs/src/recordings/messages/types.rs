//! The types of messages, whichever format declared them.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Result, ensure};

use crate::recordings::number::{Number, NumberKind};
use crate::text::quoted;

/// Real types are a dozen deep. The limit keeps the stack small.
const MAX_DEPTH: usize = 64;
/// Counting an array's element once. A few lines can declare 2^60 fields.
const MAX_FIELDS: usize = 1 << 16;

/// How values are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// ROS 2: a header, then each number aligned to its size.
    Cdr,
    /// ULog: little-endian, with no gaps.
    Packed,
}

impl Wire {
    /// Where a number of `size` bytes starts, if the value before it ends at `offset`.
    #[inline]
    pub fn aligned(self, offset: usize, size: usize) -> usize {
        match self {
            Self::Cdr => offset.saturating_add(offset.wrapping_neg() & (size - 1)),
            Self::Packed => offset,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    /// In ULog, an array of these is text.
    Char,
    /// With its size.
    Number(usize, NumberKind),
}

impl Scalar {
    /// By the names that ROS and C share, such as `uint8`.
    pub fn named(name: &str) -> Option<Self> {
        let (kind, signed) = match name.strip_prefix('u') {
            _ if name == "bool" => return Some(Self::Bool),
            Some(signed) => (NumberKind::Unsigned, signed),
            None => (NumberKind::Signed, name),
        };
        let mut sizes = ["int8", "int16", "int32", "int64"].into_iter();
        Some(Self::Number(1 << sizes.position(|it| it == signed)?, kind))
    }

    #[inline]
    pub fn size(self) -> usize {
        match self {
            Self::Bool | Self::Char => 1,
            Self::Number(size, _) => size,
        }
    }
}

/// One value. Its text is held as `T`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<T> {
    Number(Number),
    Text(T),
}

/// The type of a field.
#[derive(Clone, Debug)]
pub enum Shape {
    Scalar(Scalar),
    Text,
    WideText,
    /// It takes no bytes.
    Constant(Value<Rc<str>>),
    Message(Rc<MessageType>),
    /// The element, and the length unless each message gives its own.
    Array(Rc<Shape>, Option<usize>),
}

impl Shape {
    /// Where a value ends if the one before it ends at `offset`; `None` if its size varies.
    #[inline]
    pub fn end(&self, offset: usize, wire: Wire) -> Option<usize> {
        match self {
            Self::Scalar(scalar) => {
                let size = scalar.size();
                Some(wire.aligned(offset, size).saturating_add(size))
            }
            Self::Constant(_) => Some(offset),
            Self::Message(message) => {
                Some(offset.saturating_add(message.sizes.as_ref()?[offset % 8]))
            }
            Self::Array(element, Some(length)) => element.end_of_run(*length, offset, wire),
            Self::Text | Self::WideText | Self::Array(_, None) => None,
        }
    }

    /// As [`Self::end`], for `length` values in a row.
    pub fn end_of_run(&self, length: usize, offset: usize, wire: Wire) -> Option<usize> {
        if length == 0 {
            return Some(offset);
        }
        // The first value's widest member fixes the alignment, so all later ones are equally long.
        let first = self.end(offset, wire)?;
        let stride = self.end(first, wire)? - first;
        Some(first.saturating_add(stride.saturating_mul(length - 1)))
    }

    /// Whether this is text that is stored as an array.
    pub fn is_characters(&self) -> bool {
        matches!(self, Self::Array(element, _) if matches!(**element, Self::Scalar(Scalar::Char)))
    }

    fn message(&self) -> Option<&MessageType> {
        match self {
            Self::Message(message) => Some(message),
            Self::Array(element, _) => element.message(),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub shape: Shape,
}

impl Field {
    pub fn is_padding(&self) -> bool {
        self.name.starts_with("_padding")
    }
}

#[derive(Debug)]
pub struct MessageType {
    pub fields: Vec<Field>,
    pub wire: Wire,
    /// Its size from each offset modulo 8, unless that varies.
    sizes: Option<[usize; 8]>,
    depth: usize,
    field_count: usize,
}

impl MessageType {
    fn new(fields: Vec<Field>, wire: Wire) -> Self {
        let size = |start| Some(end_of_fields(&fields, start, wire)? - start);
        let sizes = size(0).map(|_| std::array::from_fn(|start| size(start).unwrap_or(0)));
        let nested = || fields.iter().filter_map(|field| field.shape.message());
        Self {
            sizes,
            depth: 1 + nested().map(|message| message.depth).max().unwrap_or(0),
            field_count: nested().fold(fields.len(), |sum, message| {
                sum.saturating_add(message.field_count)
            }),
            fields,
            wire,
        }
    }

    /// A field's index and type.
    pub fn field(&self, name: &str) -> Option<(usize, &Shape)> {
        let index = self.fields.iter().position(|field| field.name == name)?;
        Some((index, &self.fields[index].shape))
    }
}

/// As [`Shape::end`], for fields in a row.
pub fn end_of_fields(fields: &[Field], offset: usize, wire: Wire) -> Option<usize> {
    let mut shapes = fields.iter().map(|field| &field.shape);
    shapes.try_fold(offset, |offset, shape| shape.end(offset, wire))
}

/// A field as it is written, before the type that it names is looked up.
pub struct Declared {
    pub name: String,
    pub element: Element,
    /// `Some(None)` is an array of variable length.
    pub array: Option<Option<usize>>,
}

pub enum Element {
    Basic(Shape),
    Named(String),
}

/// Builds types from their declarations, each once.
pub struct Types<F> {
    declarations: F,
    wire: Wire,
    built: HashMap<String, Rc<MessageType>>,
}

impl<F: FnMut(&str) -> Result<Vec<Declared>>> Types<F> {
    /// `declarations` gives the fields of a type, by its name.
    pub fn new(wire: Wire, declarations: F) -> Self {
        Self {
            declarations,
            wire,
            built: HashMap::new(),
        }
    }

    pub fn get(&mut self, name: &str) -> Result<Rc<MessageType>> {
        self.build(name, &mut Vec::new())
    }

    fn build(&mut self, name: &str, outer: &mut Vec<String>) -> Result<Rc<MessageType>> {
        if let Some(message) = self.built.get(name) {
            return Ok(Rc::clone(message));
        }
        let shown = quoted(name);
        let too_deep = || format!("the type {shown} is nested more than {MAX_DEPTH} deep");
        let is_new = !outer.iter().any(|outer| outer == name);
        ensure!(is_new, "the type {shown} contains itself");
        ensure!(outer.len() < MAX_DEPTH, too_deep());
        outer.push(name.into());
        let mut fields = Vec::new();
        for declared in (self.declarations)(name)? {
            let mut shape = match declared.element {
                Element::Basic(shape) => shape,
                Element::Named(inner) => Shape::Message(self.build(&inner, outer)?),
            };
            if let Some(length) = declared.array {
                shape = Shape::Array(Rc::new(shape), length);
            }
            let name = declared.name;
            fields.push(Field { name, shape });
        }
        outer.pop();
        let message = Rc::new(MessageType::new(fields, self.wire));
        ensure!(message.depth <= MAX_DEPTH, too_deep());
        ensure!(
            message.field_count <= MAX_FIELDS,
            "the type {shown} has more than {MAX_FIELDS} fields"
        );
        self.built.insert(name.into(), Rc::clone(&message));
        Ok(message)
    }
}
