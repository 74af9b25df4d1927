//! ROS 2 message definitions: those that a bag carries, and `.msg` files.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, bail};

use super::types::{Declared, Element, MessageType, Scalar, Shape, Types, Value, Wire};
use crate::float32::widen;
use crate::input::display_name;
use crate::recordings::number::Number;
use crate::recordings::number::NumberKind::{Float, Unsigned};
use crate::text::quoted;

/// Nearly every message uses these, and they are the same in all distributions.
const BUILT_IN: [(&str, &str); 3] = [
    ("builtin_interfaces/Time", "int32 sec\nuint32 nanosec"),
    ("builtin_interfaces/Duration", "int32 sec\nuint32 nanosec"),
    ("std_msgs/Header", "time stamp\nstring frame_id"),
];

/// The `.msg` files in some folders and below.
#[derive(Default)]
pub struct MsgFiles {
    /// By the type's own name: each file, and the index of the folder that it is in.
    files: HashMap<String, Vec<(PathBuf, usize)>>,
    folders: Vec<PathBuf>,
}

impl MsgFiles {
    pub fn find(folders: &[PathBuf]) -> Result<Self> {
        let mut found = Self::default();
        for folder in folders {
            let failed = || format!("cannot read the ⟦msg-dir⟧ {}", display_name(folder));
            let folder = folder.canonicalize().with_context(failed)?;
            found
                .search(&folder, &mut HashSet::new())
                .with_context(failed)?;
            found.folders.push(folder);
        }
        Ok(found)
    }

    fn search(&mut self, folder: &Path, visited: &mut HashSet<PathBuf>) -> Result<()> {
        // Workspaces are full of links, which may form a circle.
        if !visited.insert(folder.canonicalize()?) {
            return Ok(());
        }
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = path.file_name().and_then(|name| name.to_str());
            if path.is_dir() {
                self.search(&path, visited)?;
            } else if let Some(name) = name.and_then(|name| name.strip_suffix(".msg")) {
                let files = self.files.entry(name.into()).or_default();
                files.push((path, self.folders.len()));
            }
        }
        Ok(())
    }

    /// The definition of `package/Name`: in that package's folder, or else lying loose in a
    /// given one. Earlier folders win.
    fn text(&self, name: &str) -> Result<Option<String>> {
        let (package, own) = name.rsplit_once('/').unwrap_or(("", name));
        let files = self.files.get(own).into_iter().flatten();
        let ranked = files.filter_map(|(path, folder)| {
            let mut parents = path.ancestors().skip(1);
            let is_loose = path.parent() == Some(&self.folders[*folder]);
            let is_in_package = parents.by_ref().take(3).any(|up| up.ends_with(package));
            (is_in_package || is_loose).then_some(((!is_in_package, *folder), path))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort();
        let Some(&(rank, first)) = ranked.first() else {
            return Ok(None);
        };
        let read = |path: &Path| {
            let bytes =
                fs::read(path).with_context(|| format!("cannot read {}", display_name(path)));
            bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        };
        let text = read(first)?;
        for (_, other) in ranked[1..].iter().filter(|other| other.0 == rank) {
            if read(other)? != text {
                let (first, other) = (display_name(first), display_name(other));
                bail!("{first} and {other} differ; pass the ⟦msg-dir⟧ of the right one first");
            }
        }
        Ok(Some(text))
    }
}

/// The type `name`, from the `ros2msg` text in a bag or else from `files`; and whether any part
/// of it is from those. `byte` is what the bag's writer means by that word.
pub fn message_type(
    name: &str,
    text: &str,
    files: &MsgFiles,
    byte: Scalar,
) -> Result<(Rc<MessageType>, bool)> {
    let name = short_name(name);
    let sections = sections(&name, text);
    let mut is_borrowed = false;
    let declarations = |name: &str| {
        let built_in = BUILT_IN.iter().find(|(known, _)| *known == name);
        if let Some(lines) = sections.get(name) {
            declarations(name, lines.iter().copied(), byte)
        } else if let Some((_, text)) = built_in {
            declarations(name, text.lines(), byte)
        } else if let Some(text) = files.text(name)? {
            is_borrowed = true;
            declarations(name, text.trim_start_matches('\u{feff}').lines(), byte)
        } else {
            let (package, own) = name.rsplit_once('/').unwrap_or(("PACKAGE", name));
            bail!(
                "the bag has no definition of {}; pass ⟦msg-dir⟧ with a folder that has {}, such \
                 as your workspace or /opt/ros/DISTRO/share",
                quoted(name),
                quoted(&format!("{package}/msg/{own}.msg"))
            )
        }
    };
    let message = Types::new(Wire::Cdr, declarations).get(&name)?;
    Ok((message, is_borrowed))
}

/// `std_msgs/Header` for `std_msgs/msg/Header`.
fn short_name(name: &str) -> String {
    name.replacen("/msg/", "/", 1)
}

/// The lines of each type. Those that the first one uses follow it, each after `MSG: name`.
fn sections<'a>(first: &str, text: &'a str) -> HashMap<String, Vec<&'a str>> {
    if text.is_empty() {
        return HashMap::new();
    }
    let mut sections = HashMap::new();
    let (mut name, mut lines) = (first.to_owned(), Vec::new());
    for line in text.lines().map(str::trim) {
        if let Some(next) = line.strip_prefix("MSG:") {
            let name = std::mem::replace(&mut name, short_name(next.trim()));
            sections.entry(name).or_insert(std::mem::take(&mut lines));
        } else if !line.starts_with("===") {
            lines.push(line);
        }
    }
    sections.entry(name).or_insert(lines);
    sections
}

fn declarations<'a>(
    name: &str,
    lines: impl Iterator<Item = &'a str>,
    byte: Scalar,
) -> Result<Vec<Declared>> {
    let package = name.split_once('/').map(|(package, _)| package);
    let lines = lines.map(str::trim);
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let fields = lines.map(|line| {
        declaration(line, package, byte).with_context(|| {
            let (name, line) = (quoted(name), quoted(line));
            format!("the definition of {name} has the line {line}, which is no field or constant")
        })
    });
    let mut fields = fields.collect::<Result<Vec<_>>>()?;
    let is_constant =
        |field: &Declared| matches!(field.element, Element::Basic(Shape::Constant(_)));
    if fields.iter().all(is_constant) {
        // A message without fields takes one byte.
        fields.extend(declaration("uint8 _padding", None, byte));
    }
    Ok(fields)
}

/// `TYPE name`, `TYPE name default` or `TYPE NAME=value`.
fn declaration(line: &str, package: Option<&str>, byte: Scalar) -> Option<Declared> {
    let (written, rest) = line.split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let name_end = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let (name, rest) = rest.split_at(name_end.unwrap_or(rest.len()));
    let is_parted = |c: char| c.is_whitespace() || matches!(c, '=' | '#');
    if name.is_empty() || !rest.chars().next().is_none_or(is_parted) {
        return None;
    }
    let (written, array) = match written.strip_suffix(']') {
        None => (written, None),
        Some(written) => match written.split_once('[')? {
            (element, length) if length.is_empty() || length.starts_with("<=") => {
                (element, Some(None))
            }
            (element, length) => (element, Some(Some(length.parse().ok().filter(|&n| n > 0)?))),
        },
    };
    let value = rest.trim_start().strip_prefix('=');
    let element = match (value, element(written, package, byte)) {
        (None, element) => element,
        (Some(value), Element::Basic(shape)) if array.is_none() => {
            Element::Basic(Shape::Constant(constant(&shape, value.trim())))
        }
        (Some(_), _) => return None,
    };
    Some(Declared {
        name: name.into(),
        element,
        array,
    })
}

fn element(written: &str, package: Option<&str>, byte: Scalar) -> Element {
    let unbounded = written.split_once("<=").map_or(written, |(name, _)| name);
    Element::Basic(match unbounded {
        "string" => Shape::Text,
        "wstring" => Shape::WideText,
        "byte" => Shape::Scalar(byte),
        "char" => Shape::Scalar(Scalar::Number(1, Unsigned)),
        "float32" => Shape::Scalar(Scalar::Number(4, Float)),
        "float64" => Shape::Scalar(Scalar::Number(8, Float)),
        "time" => return Element::Named("builtin_interfaces/Time".into()),
        "duration" => return Element::Named("builtin_interfaces/Duration".into()),
        name => match (Scalar::named(name), package) {
            (Some(scalar), _) => Shape::Scalar(scalar),
            (None, Some(package)) if !name.contains('/') => {
                return Element::Named(format!("{package}/{name}"));
            }
            (None, _) => return Element::Named(short_name(name)),
        },
    })
}

/// A value that is no number stays text, so that only a spec that uses it is refused.
fn constant(shape: &Shape, written: &str) -> Value<Rc<str>> {
    let bare = written.split('#').next().unwrap_or_default().trim_end();
    let lower = bare.to_lowercase();
    let whole = || {
        let prefixes = [("0x", 16), ("0b", 2), ("0o", 8), ("", 10)].into_iter();
        let mut readings = prefixes.map(|(prefix, radix)| (lower.strip_prefix(prefix), radix));
        readings.find_map(|(digits, radix)| u64::from_str_radix(digits?, radix).ok())
    };
    let number = match shape {
        Shape::Scalar(Scalar::Bool) => match lower.as_str() {
            "true" | "1" => Some(Number::Whole(1)),
            "false" | "0" => Some(Number::Whole(0)),
            _ => None,
        },
        Shape::Scalar(Scalar::Number(4, Float)) => bare.parse().ok().map(widen).map(Number::Real),
        Shape::Scalar(Scalar::Number(8, Float)) => bare.parse().ok().map(Number::Real),
        Shape::Scalar(_) => whole()
            .map(Number::unsigned)
            .or_else(|| bare.parse().ok().map(Number::Whole)),
        _ => None,
    };
    let unquoted = |quote| Some(written.strip_prefix(quote)?.split_once(quote)?.0);
    let text = unquoted('"').or(unquoted('\'')).unwrap_or(bare);
    number.map_or(Value::Text(text.into()), Value::Number)
}
