//! Value change dumps of hardware simulators. The whole dump is one topic.

use std::collections::{HashMap, HashSet};

use anyhow::{Context as _, Result, bail, ensure};

use super::channels::{Channels, ListedChannel, Order, Picks, Sink};
use super::recording::{Pace, Recording, Topic, warn_cut_off};
use super::window::Window;
use crate::cells::{Cell, decode};
use crate::context::Context;
use crate::error::refuse;
use crate::input::RandomFile;
use crate::recordings::number::Number;
use crate::text::quoted;

/// Times are counted in femtoseconds until they are rounded.
const NANOSECOND: i128 = 1_000_000;
const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];
const MAX_NAME: usize = 4096;
const AS_TICKS: &str = "⟦time-unit ns⟧ counts each tick of the dump as one";

/// How a variable's bits are read.
#[derive(Clone, Copy)]
struct DumpVariable {
    /// The index of its code, which variables with the same values share.
    code: usize,
    bits: u32,
    is_signed: bool,
}

struct Vcd {
    window: Window<RandomFile>,
    /// The femtoseconds in a tick, and the tick of `#0`.
    tick: i128,
    first_tick: i64,
    codes: HashMap<Vec<u8>, usize>,
    variables: Vec<DumpVariable>,
}

/// The next keyword, and the first words up to its `$end`.
fn section(window: &mut Window<RandomFile>) -> Result<(String, Vec<Vec<u8>>)> {
    const CUT: &str = "the recording is cut off in its header";
    let keyword = decode(window.word()?.context(CUT)?.0);
    let (keyword, mut words) = (
        keyword.trim_start_matches('\u{feff}').to_owned(),
        Vec::new(),
    );
    ensure!(
        keyword.starts_with('$'),
        "the header has {}, which is no keyword",
        quoted(&keyword)
    );
    loop {
        match window.word()?.context(CUT)?.0 {
            b"$end" => return Ok((keyword, words)),
            word if words.len() < 8 => words.push(word.into()),
            _ => {}
        }
    }
}

/// The femtoseconds in `10 ns`.
fn timescale(text: &str) -> Option<i128> {
    let (count, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let power = UNITS.iter().position(|known| *known == unit)?;
    let count: u32 = count.strip_suffix(".0").unwrap_or(count).parse().ok()?;
    (count > 0).then(|| i128::from(count) * 1000_i128.pow(power as u32))
}

pub fn open(file: &RandomFile, context: &Context) -> Result<Recording> {
    let (mut window, mut tick, mut first_tick) = (Window::at(file, 0), None, 0);
    let (mut codes, mut variables) = (HashMap::new(), Vec::new());
    let (mut scopes, mut channels, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    loop {
        let (keyword, words) = section(&mut window)?;
        let texts = Vec::from_iter(words.iter().map(|word| decode(word)));
        let malformed = || quoted(&format!("{keyword} {}", texts.join(" "))) + " cannot be read";
        match (keyword.as_str(), &texts[..]) {
            ("$enddefinitions", _) => break,
            ("$timescale", _) => tick = Some(timescale(&texts.concat()).with_context(malformed)?),
            ("$timezero", _) => first_tick = texts.concat().parse().ok().with_context(malformed)?,
            ("$scope", [_, name, ..]) => scopes.push(format!("{name}.")),
            ("$scope", _) => scopes.push(String::new()),
            ("$upscope", _) => drop(scopes.pop()),
            ("$var", [kind, bits, _, name @ ..]) if !name.is_empty() => {
                let name = scopes.concat() + without_range(name.concat().trim_start_matches('\\'));
                ensure!(
                    name.len().max(scopes.len()) <= MAX_NAME,
                    "a variable's name is longer than {MAX_NAME} bytes"
                );
                let (bits, next) = (bits.parse().ok().with_context(malformed)?, codes.len());
                let code = *codes.entry(words[2].clone()).or_insert(next);
                let problem = match (&**kind, bits) {
                    ("event", _) => Some("it is an event, which has no level".into()),
                    ("port", _) => Some("it is a port of extended VCD, which is not read".into()),
                    ("string", _) | (_, ..=64) => None,
                    _ => Some(format!("it has {bits} bits, and at most 64 are read")),
                };
                let is_signed =
                    ["integer", "int", "shortint", "longint", "byte"].contains(&&**kind);
                // A scope may be opened again.
                if seen.insert((name.clone(), code)) {
                    variables.push(DumpVariable {
                        code,
                        bits,
                        is_signed,
                    });
                    channels.push(ListedChannel { name, problem });
                }
            }
            ("$var", _) => bail!(malformed()),
            _ => {}
        }
    }
    let given = (context.options.time_unit).map(|nanos| i128::from(nanos) * NANOSECOND);
    let Some(tick) = given.or(tick) else {
        bail!("the dump has no `$timescale`; give the length of a tick with ⟦time-unit⟧");
    };
    let topics = vec![Topic::of_channels("changes", channels)];
    let vcd = Vcd {
        window,
        tick,
        first_tick,
        codes,
        variables,
    };
    Ok(Recording::of_channels("VCD", "time", topics, vcd))
}

/// `level` for `level[3:0]`. The index of `ready[3]` is part of the name.
fn without_range(name: &str) -> &str {
    match name.rsplit_once('[') {
        Some((stem, range)) if range.contains(':') && range.ends_with(']') => stem,
        _ => name,
    }
}

impl DumpVariable {
    /// The value that a change gives. One that is unknown is NaN, and has a name.
    #[inline]
    fn value<'a>(&self, written: &'a [u8]) -> Option<(Cell<'a>, Option<&'static str>)> {
        let digits = match written {
            [b'r' | b'R', it @ ..] => {
                return Some((Cell::Float(fast_float2::parse(it).ok()?), None));
            }
            [b's' | b'S', text @ ..] => return Some((Cell::Text(text), None)),
            [b'b' | b'B', digits @ ..] | digits => digits,
        };
        let (mut word, unknown) = (0_u64, |name| Some((Cell::Float(f64::NAN), Some(name))));
        for digit in digits {
            word = word.checked_mul(2)?;
            match digit {
                b'0' | b'l' | b'L' => {}
                b'1' | b'h' | b'H' => word |= 1,
                b'z' | b'Z' if !digits.iter().any(|it| b"xX".contains(it)) => return unknown("z"),
                b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => {
                    return unknown("x");
                }
                _ => return None,
            }
        }
        let number = match self.is_signed {
            true => Number::signed(word, self.bits.clamp(1, 64)),
            false => Number::unsigned(word),
        };
        (!digits.is_empty()).then_some((number.cell(), None))
    }
}

/// The changes at one time. A variable's last one counts, as the simulator settles on that.
#[derive(Default)]
struct TimeStep {
    /// In femtoseconds.
    time: i128,
    /// By code: the picks that have it, and its last change if that is not yet sent.
    picks: Vec<Vec<(usize, DumpVariable)>>,
    pending: Vec<Vec<u8>>,
    changed: Vec<usize>,
    /// The nanoseconds of the last step that had a picked change.
    sent: Option<i64>,
    was_rounded: bool,
}

impl TimeStep {
    #[inline]
    fn change(&mut self, code: usize, value: &[u8]) {
        if !self.picks[code].is_empty() {
            let pending = &mut self.pending[code];
            if pending.is_empty() {
                self.changed.push(code);
            }
            pending.clear();
            pending.extend_from_slice(value);
        }
    }

    fn send(&mut self, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (nanos, is_exact) = match i64::try_from(self.time) {
            // This is much quicker than dividing 128 bits.
            Ok(time) if time % NANOSECOND as i64 == 0 => (time / NANOSECOND as i64, true),
            _ => {
                let nanos = (self.time.saturating_add(NANOSECOND / 2)).div_euclid(NANOSECOND);
                let is_exact = self.time % NANOSECOND == 0;
                (nanos.try_into().unwrap_or(i64::MAX), is_exact)
            }
        };
        sink.message(Some(0), nanos)?;
        if !self.changed.is_empty() {
            self.was_rounded |= !is_exact;
            ensure!(
                self.sent.replace(nanos) != Some(nanos) || context.surveys,
                "two changes near {nanos} ns are less than a nanosecond apart, which is the finest \
                 time; {AS_TICKS}"
            );
        }
        for code in self.changed.drain(..) {
            let written = &mut self.pending[code];
            for (id, variable) in &self.picks[code] {
                let Some((cell, label)) = variable.value(written) else {
                    bail!(
                        "the change {} at {nanos} ns is no value",
                        quoted(&decode(written))
                    );
                };
                sink.value(*id, cell, label)?;
            }
            written.clear();
        }
        Ok(())
    }
}

impl Channels for Vcd {
    fn order(&self) -> Order {
        Order::Changes
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (tick, first) = (self.tick, i128::from(self.first_tick));
        let femtos = |ticks: u64| (i128::from(ticks) + first).saturating_mul(tick);
        let mut step = TimeStep {
            time: femtos(0),
            picks: vec![Vec::new(); self.codes.len()],
            pending: vec![Vec::new(); self.codes.len()],
            ..TimeStep::default()
        };
        for pick in &picks.by_topic[0] {
            let variable = self.variables[pick.channel];
            step.picks[variable.code].push((pick.id, variable));
        }
        // A vector's value, while its code is still to come.
        let (mut vector, mut is_in_comment, mut has_begun) = (Vec::new(), false, false);
        let mut pace = Pace::new(context, true);
        let is_cut = loop {
            let position = self.window.position();
            pace.reach(position)?;
            let Some((word, is_whole)) = self.window.word()? else {
                break is_in_comment || !vector.is_empty();
            };
            // The last word may be the start of a longer one.
            let code = |code: &[u8]| {
                let is_longer = |it: &Vec<u8>| it.len() > code.len() && it.starts_with(code);
                let is_sure = is_whole || !self.codes.keys().any(is_longer);
                self.codes.get(code).copied().filter(|_| is_sure)
            };
            let mut is_known = true;
            match word {
                _ if !vector.is_empty() => {
                    is_known = code(word).map(|code| step.change(code, &vector)).is_some();
                    vector.clear();
                }
                b"$end" => is_in_comment = false,
                _ if is_in_comment => {}
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => {}
                [b'$', ..] => is_in_comment = true,
                [b'#', digits @ ..] => match ticks(digits).map(femtos) {
                    Some(time) if time >= step.time => {
                        if time > step.time && (has_begun || !step.changed.is_empty()) {
                            step.send(context, sink)?;
                        }
                        (step.time, has_begun) = (time, true);
                    }
                    Some(_) if is_whole => {
                        let time = quoted(&decode(word));
                        refuse!(
                            "time-order",
                            "time goes backwards at byte {position}, to {time}"
                        );
                    }
                    _ => is_known = false,
                },
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S' | b'p', ..] => vector.extend(word),
                _ => {
                    is_known = code(&word[1..])
                        .map(|it| step.change(it, &word[..1]))
                        .is_some()
                }
            }
            if !is_known {
                let shown = quoted(&decode(word));
                ensure!(
                    !is_whole && self.window.has_only_zeros_left()?,
                    "the file is damaged at byte {position}: {shown} is no time, and no change of a variable"
                );
                break true;
            }
        };
        step.send(context, sink)?;
        if step.was_rounded {
            let warning = "some changes are not at a whole nanosecond, and their times are rounded";
            context.warn_as("rounded-times", format!("{warning}; {AS_TICKS}"));
        }
        if is_cut {
            warn_cut_off(context, self.window.position(), self.window.source().length);
        }
        Ok(())
    }
}

#[inline]
fn ticks(digits: &[u8]) -> Option<u64> {
    let digits = std::str::from_utf8(digits).ok()?;
    digits.strip_suffix(".0").unwrap_or(digits).parse().ok()
}
