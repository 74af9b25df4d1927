//! Reads a log again, only to hear what is said of it. So a hint is tried before it is given.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::read_all;
use crate::error::Error;
use crate::event::{Event, Item, Outbox};
use crate::input::{Input, Origin};
use crate::options::ReadOptions;
use crate::request::Request;
use crate::text::Hint;
use crate::warning::Warning;

/// A message about a longer log would be kept waiting for seconds.
const MAX_BYTES: u64 = 256 << 20;
/// How many refusals in a row are followed, each after the hint of the one before.
const MAX_STEPS: usize = 2;

/// A reading that can be repeated.
#[derive(Clone)]
pub struct Trial {
    /// Each log's name and path.
    logs: Vec<(String, PathBuf)>,
    request: Request,
    extra: ReadOptions,
    /// It is only asked whether anyone still listens.
    listener: Outbox,
}

impl Trial {
    /// `None` unless all `inputs` are files or folders.
    pub fn new(
        inputs: &[Input],
        request: &Request,
        extra: &ReadOptions,
        listener: &Outbox,
    ) -> Option<Self> {
        let log = |input: &Input| match &input.origin {
            Origin::Path(path) if !input.is_stream() => Some((input.name().into(), path.clone())),
            _ => None,
        };
        Some(Self {
            logs: inputs.iter().map(log).collect::<Option<_>>()?,
            request: Request {
                progress: None,
                ..request.clone()
            },
            extra: extra.clone(),
            listener: listener.clone(),
        })
    }

    /// The warnings of the reading, and its first refusal.
    pub fn run(&self) -> (Vec<Warning>, Option<Error>) {
        let heard = Rc::new(RefCell::new((Vec::new(), None)));
        let (notes, listener) = (Rc::clone(&heard), self.listener.clone());
        let outbox = Outbox::new(move |item| {
            match item {
                Item::Warning(warning) => notes.borrow_mut().0.push(warning),
                Item::Event(Event::GroupError(error)) => {
                    _ = notes.borrow_mut().1.get_or_insert(error)
                }
                Item::Event(_) => {}
            }
            listener.check()
        });
        let inputs = self
            .logs
            .iter()
            .map(|(name, path)| Input::path(path).named(name));
        let reading = read_all(inputs.collect(), &self.request, &self.extra, &outbox);
        let (warnings, refusal) = heard.take();
        (warnings, refusal.or(reading.err().map(Error::of)))
    }

    /// A message without the hints that do not help. If none reads the log, it says what stops the
    /// first that gets further.
    pub fn vet(&self, marked: &str) -> String {
        let size = |(_, path): &(String, PathBuf)| path.metadata().map_or(0, |it| it.len());
        match marked.contains("pass ⟦") && self.logs.iter().map(size).sum::<u64>() <= MAX_BYTES {
            true => self.vet_within(marked, MAX_STEPS),
            false => marked.into(),
        }
    }

    fn vet_within(&self, marked: &str, steps: usize) -> String {
        let clauses = clauses(marked);
        let tried = |hint: &str| {
            let trial = self.following(hint)?;
            Some((trial.run().1, trial))
        };
        // For each clause, each option that it names, and what came of that if it is a whole hint.
        let outcomes = clauses.iter().map(|clause| {
            let hints = clause
                .split('⟦')
                .skip(1)
                .filter_map(|it| Some(it.split_once('⟧')?.0));
            let is_advice = clause.contains("pass ⟦") && !clause.contains("⟦header none⟧");
            Vec::from_iter(hints.map(|hint| (hint, is_advice.then(|| tried(hint)).flatten())))
        });
        let outcomes = Vec::from_iter(outcomes);
        let all = outcomes.iter().flatten();
        let is_read = all
            .clone()
            .any(|(_, outcome)| matches!(outcome, Some((None, _))));
        let is_useless =
            |refusal: &Error| is_read || self::clauses(refusal.marked())[0] == clauses[0];
        let mut kept = Vec::new();
        for (index, (clause, hints)) in clauses.iter().zip(&outcomes).enumerate() {
            let failed = hints
                .iter()
                .filter(|(_, it)| matches!(it, Some((Some(refusal), _)) if is_useless(refusal)));
            let failed = Vec::from_iter(failed.map(|(hint, _)| hint));
            if index == 0 || failed.is_empty() || failed.len() < hints.len() {
                kept.push(failed.iter().fold(clause.to_string(), |clause, hint| {
                    clause
                        .replace(&format!("⟦{hint}⟧ or "), "")
                        .replace(&format!(" or ⟦{hint}⟧"), "")
                }));
            }
        }
        let mut further = all.filter_map(|(hint, outcome)| match outcome {
            Some((Some(refusal), trial)) if !is_useless(refusal) => Some((hint, refusal, trial)),
            _ => None,
        });
        if let Some((hint, refusal, trial)) = further.next() {
            let next = match steps {
                0 | 1 => self::clauses(refusal.marked())[0].into(),
                _ => trial.vet_within(refusal.marked(), steps - 1),
            };
            kept.push(format!("even with ⟦{hint}⟧, the log is refused: {next}"));
        }
        kept.join("; ")
    }

    /// The same reading with one more option, as in `invalid hold`. `None` if that lacks its value.
    fn following(&self, hint: &str) -> Option<Self> {
        let Hint { option, value, .. } = Hint::new(hint);
        let value = match option {
            "sort" => "true",
            // Their values are examples.
            "zone" | "column" => return None,
            _ => value?,
        };
        let mut next = self.clone();
        next.request
            .options
            .set(option, value)
            .ok()?
            .then_some(next)
    }
}

/// The parts of a message between its semicolons, but for those in a hint or a quoted text.
fn clauses(marked: &str) -> Vec<&str> {
    let (mut clauses, mut start, mut closer) = (Vec::new(), 0, None);
    for (at, c) in marked.char_indices() {
        match (closer, c) {
            (None, '⟦') => closer = Some('⟧'),
            (None, '`') => closer = Some('`'),
            (None, ';') if marked[at..].starts_with("; ") => {
                clauses.push(&marked[start..at]);
                start = at + 2;
            }
            _ => closer = closer.filter(|&closer| closer != c),
        }
    }
    clauses.push(&marked[start..]);
    clauses
}
