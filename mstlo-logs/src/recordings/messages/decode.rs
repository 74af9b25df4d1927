//! Reads chosen fields from a message, and steps over the rest.

use std::fmt;
use std::rc::Rc;

use super::types::{MessageType, Scalar, Shape, Value, Wire};
use crate::cells::Cell;
use crate::cells::binary::until_zero;
use crate::recordings::number::{BitField, Number, NumberKind};

/// The way from a message to a value: at each level, the index of a field or an element.
/// One that ends at an array stands for its length, or for its text if it is of characters.
pub type Route = Vec<usize>;

/// Why a message cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Malformed {
    TooShort,
    /// The identifier in its CDR header.
    Representation(u16),
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match *self {
            Self::TooShort => return f.write_str("it ends before the fields of its type do"),
            Self::Representation(2 | 3) => "CDR with a parameter list".into(),
            Self::Representation(6..=0xb | 0x10..=0x15) => "XCDR2".into(),
            Self::Representation(other) => format!("the representation {other:#06x}"),
        };
        write!(f, "it is encoded in {name}, and only plain CDR is decoded")
    }
}

enum Step {
    Skip(Shape),
    Read(Shape, usize),
    Fields(Vec<Step>),
    Array {
        element: Rc<Shape>,
        length: Option<usize>,
        /// The route that ends at the array itself.
        whole: Option<usize>,
        picked: Vec<(usize, Step)>,
    },
}

impl Step {
    /// `routes` are sorted and distinct; each has its index.
    fn new(shape: &Shape, routes: &[(&[usize], usize)]) -> Self {
        let Some(&(first, index)) = routes.first() else {
            return Self::Skip(shape.clone());
        };
        let whole = first.is_empty().then_some(index);
        let groups = routes[usize::from(whole.is_some())..].chunk_by(|a, b| a.0[0] == b.0[0]);
        let inner = groups.map(|group| {
            let rests = group.iter().map(|&(route, index)| (&route[1..], index));
            (group[0].0[0], rests.collect::<Vec<_>>())
        });
        match shape {
            Shape::Message(message) => {
                let mut inner = inner.peekable();
                let steps = message.fields.iter().enumerate().map(|(index, field)| {
                    let routes = inner.next_if(|&(next, _)| next == index);
                    Self::new(&field.shape, &routes.unwrap_or_default().1)
                });
                Self::Fields(steps.collect())
            }
            Shape::Array(element, length) => Self::Array {
                element: Rc::clone(element),
                length: *length,
                whole,
                picked: inner
                    .map(|(index, routes)| (index, Self::new(element, &routes)))
                    .collect(),
            },
            _ => Self::Read(shape.clone(), index),
        }
    }
}

/// The values found in one message.
#[derive(Default)]
pub struct Decoded {
    values: Vec<(usize, Value<(usize, usize)>)>,
    text: Vec<u8>,
    /// The bytes after the last field.
    pub surplus: usize,
}

impl Decoded {
    /// Each value, after the index of its route. One past the end of an array is left out.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = (usize, Cell<'_>)> {
        self.values.iter().map(|&(route, value)| match value {
            Value::Number(number) => (route, number.cell()),
            Value::Text((start, end)) => (route, Cell::Text(&self.text[start..end])),
        })
    }

    #[inline]
    fn push(&mut self, route: usize, number: Number) {
        self.values.push((route, Value::Number(number)));
    }

    fn push_text(&mut self, route: usize, text: &[u8]) {
        let start = self.text.len();
        self.text.extend(until_zero(text));
        self.values
            .push((route, Value::Text((start, self.text.len()))));
    }
}

/// Reads the same routes from every message of one type.
pub struct Decoder {
    root: Step,
    wire: Wire,
}

impl Decoder {
    /// `routes` are distinct, and each leads to a value in `message`.
    pub fn new(message: &Rc<MessageType>, routes: &[Route]) -> Self {
        let mut routes: Vec<_> = routes.iter().map(Vec::as_slice).zip(0..).collect();
        routes.sort_unstable();
        Self {
            root: Step::new(&Shape::Message(Rc::clone(message)), &routes),
            wire: message.wire,
        }
    }

    pub fn decode(&self, message: &[u8], decoded: &mut Decoded) -> Result<(), Malformed> {
        decoded.values.clear();
        decoded.text.clear();
        let (bytes, is_big_endian) = match (self.wire, message) {
            (Wire::Packed, _) => (message, false),
            (Wire::Cdr, &[0, order @ (0 | 1), _, _, ref body @ ..]) => (body, order == 0),
            (Wire::Cdr, &[high, low, _, _, ..]) => {
                return Err(Malformed::Representation(u16::from_be_bytes([high, low])));
            }
            (Wire::Cdr, _) => return Err(Malformed::TooShort),
        };
        let mut cursor = MessageCursor {
            bytes,
            offset: 0,
            wire: self.wire,
            is_big_endian,
        };
        cursor.run(&self.root, decoded)?;
        // ULog leaves out the padding at the end.
        if self.wire == Wire::Cdr && cursor.offset > bytes.len() {
            return Err(Malformed::TooShort);
        }
        decoded.surplus = bytes.len().saturating_sub(cursor.offset);
        Ok(())
    }
}

struct MessageCursor<'a> {
    bytes: &'a [u8],
    /// Skipping may take it past the end, which the next read notices.
    offset: usize,
    wire: Wire,
    is_big_endian: bool,
}

impl<'a> MessageCursor<'a> {
    fn run(&mut self, step: &Step, decoded: &mut Decoded) -> Result<(), Malformed> {
        match step {
            Step::Skip(shape) => self.skip(shape)?,
            Step::Read(shape, route) => self.read(shape, *route, decoded)?,
            Step::Fields(steps) => {
                for step in steps {
                    match step {
                        Step::Skip(shape) => self.skip(shape)?,
                        step => self.run(step, decoded)?,
                    }
                }
            }
            Step::Array {
                element,
                length,
                whole,
                picked,
            } => {
                let length = length.map_or_else(|| self.length(), Ok)?;
                match (*whole, &**element) {
                    (Some(route), Shape::Scalar(Scalar::Char)) => {
                        decoded.push_text(route, self.peek(length)?);
                    }
                    (Some(route), _) => decoded.push(route, Number::unsigned(length as u64)),
                    (None, _) => {}
                }
                let mut next = 0;
                for (index, step) in picked.iter().take_while(|(index, _)| *index < length) {
                    self.skip_run(element, index - next)?;
                    self.run(step, decoded)?;
                    next = index + 1;
                }
                self.skip_run(element, length - next)?;
            }
        }
        Ok(())
    }

    fn read(&mut self, shape: &Shape, route: usize, out: &mut Decoded) -> Result<(), Malformed> {
        match shape {
            Shape::Scalar(scalar) => out.push(route, self.scalar(*scalar)?),
            Shape::Text => {
                let length = self.length()?;
                out.push_text(route, self.peek(length)?);
                self.offset += length;
            }
            Shape::WideText => {
                // Each UTF-16 unit takes four bytes.
                let units = (0..self.length()?).map(|_| Ok(self.length()? as u16));
                let units = units.collect::<Result<Vec<_>, _>>()?;
                out.push_text(route, String::from_utf16_lossy(&units).as_bytes());
            }
            Shape::Constant(Value::Text(text)) => out.push_text(route, text.as_bytes()),
            Shape::Constant(Value::Number(number)) => out.push(route, *number),
            Shape::Message(_) | Shape::Array(..) => self.skip(shape)?,
        }
        Ok(())
    }

    #[inline]
    fn skip(&mut self, shape: &Shape) -> Result<(), Malformed> {
        match shape.end(self.offset, self.wire) {
            Some(end) => self.offset = end,
            None => self.skip_varying(shape)?,
        }
        Ok(())
    }

    fn skip_varying(&mut self, shape: &Shape) -> Result<(), Malformed> {
        match shape {
            Shape::Message(message) => {
                let mut fields = message.fields.iter();
                fields.try_for_each(|field| self.skip(&field.shape))
            }
            Shape::Array(element, length) => {
                let length = length.map_or_else(|| self.length(), Ok)?;
                self.skip_run(element, length)
            }
            _ => {
                let is_wide = matches!(shape, Shape::WideText);
                let size = self.length()?.saturating_mul(if is_wide { 4 } else { 1 });
                self.offset = self.offset.saturating_add(size);
                Ok(())
            }
        }
    }

    fn skip_run(&mut self, element: &Shape, length: usize) -> Result<(), Malformed> {
        match element.end_of_run(length, self.offset, self.wire) {
            Some(end) => self.offset = end,
            // Each of these reads a length, so a false count soon runs out of bytes.
            None => (0..length).try_for_each(|_| self.skip_varying(element))?,
        }
        Ok(())
    }

    #[inline]
    fn peek(&self, length: usize) -> Result<&'a [u8], Malformed> {
        let rest = self.bytes.get(self.offset..);
        rest.and_then(|rest| rest.get(..length))
            .ok_or(Malformed::TooShort)
    }

    #[inline]
    fn number(&mut self, size: usize, kind: NumberKind) -> Result<Number, Malformed> {
        let start = self.wire.aligned(self.offset, size);
        self.offset = start.saturating_add(size);
        let field = BitField::bytes(start, size, kind).big_endian(self.is_big_endian);
        field.read(self.bytes).ok_or(Malformed::TooShort)
    }

    #[inline]
    fn length(&mut self) -> Result<usize, Malformed> {
        Ok(self.number(4, NumberKind::Unsigned)?.whole().unwrap_or(0) as usize)
    }

    #[inline]
    fn scalar(&mut self, scalar: Scalar) -> Result<Number, Malformed> {
        let truth = |byte| Number::Whole((byte != Number::Whole(0)).into());
        match scalar {
            Scalar::Bool => self.number(1, NumberKind::Unsigned).map(truth),
            Scalar::Char => self.number(1, NumberKind::Signed),
            Scalar::Number(size, kind) => self.number(size, kind),
        }
    }
}
