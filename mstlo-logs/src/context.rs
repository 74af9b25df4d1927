//! What every stage knows while one log is read.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use crate::event::Outbox;
use crate::names::{self, Wanted};
use crate::options::{LogOptions, ReadOptions};
use crate::request::Request;

/// The reading of one log.
pub struct Context<'a> {
    pub request: &'a Request,
    pub options: &'a LogOptions,
    pub extra: &'a ReadOptions,
    /// One for each signal of the request.
    pub wanted: Vec<Wanted>,
    spellings: HashSet<String>,
    /// The signals that have each of [`names::signal_keys`].
    by_key: HashMap<String, Vec<usize>>,
    pub outbox: Outbox,
    /// The warnings so far, since each section of a table may give the same.
    warned: RefCell<HashSet<String>>,
    /// The log is one of a merged run, so it need not have every signal.
    pub is_part: bool,
    /// The log is only being described.
    pub surveys: bool,
    /// A bad record is reported, and the reading goes on.
    pub reads_messages: bool,
    /// Empty cells stand for NaN, and are counted for a warning.
    pub counts_empty_cells: bool,
}

impl<'a> Context<'a> {
    /// `part` is the log's name, if it is merged with others.
    pub fn of_log(
        request: &'a Request,
        extra: &'a ReadOptions,
        outbox: &Outbox,
        part: Option<&str>,
    ) -> Self {
        let file = part.and_then(|name| Path::new(name).file_name()?.to_str());
        let signals = request.signals.iter();
        let wanted = signals.map(|signal| Wanted::new(&signal.name, &request.options, file));
        let wanted = Vec::from_iter(wanted);
        let mut by_key = HashMap::<_, Vec<_>>::new();
        for (signal, wanted) in wanted.iter().enumerate() {
            for key in wanted
                .spellings()
                .iter()
                .flat_map(|it| names::signal_keys(it))
            {
                by_key.entry(key).or_default().push(signal);
            }
        }
        Self {
            request,
            options: &request.options,
            extra,
            spellings: wanted.iter().flat_map(Wanted::spellings).cloned().collect(),
            by_key,
            warned: RefCell::default(),
            wanted,
            outbox: part.map_or_else(|| outbox.clone(), |name| outbox.about(name)),
            is_part: part.is_some(),
            surveys: false,
            reads_messages: false,
            counts_empty_cells: false,
        }
    }

    /// `code` is one of [`CODES`](crate::CODES).
    pub fn warn_as(&self, code: &'static str, marked: impl AsRef<str>) {
        if self.warned.borrow_mut().insert(marked.as_ref().into()) {
            self.outbox.warn_as(code, marked);
        }
    }

    /// Whether some signal is read from exactly this name.
    pub fn wants(&self, name: &str) -> bool {
        self.spellings.contains(name)
    }

    /// The signals that could be read from this name.
    pub fn signals_like(&self, name: &str) -> BTreeSet<usize> {
        let keys = names::column_keys(name);
        let signals = keys.iter().filter_map(|key| self.by_key.get(key));
        signals.flatten().copied().collect()
    }

    pub fn is_like_a_signal(&self, name: &str) -> bool {
        !self.signals_like(name).is_empty()
    }

    pub fn progress(&self, bytes: u64) {
        if let Some(progress) = &self.request.progress {
            progress(bytes);
        }
    }
}
