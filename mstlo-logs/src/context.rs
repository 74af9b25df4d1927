//! What every stage knows while one log is read.

use std::path::Path;

use crate::event::Outbox;
use crate::names::Wanted;
use crate::options::LogOptions;
use crate::request::Request;

/// The reading of one log.
pub struct Context<'a> {
    pub request: &'a Request,
    pub options: &'a LogOptions,
    /// One for each signal of the request.
    pub wanted: Vec<Wanted>,
    pub outbox: Outbox,
    /// The log is one of a merged run, so it need not have every signal.
    pub is_part: bool,
    /// The log is only being described.
    pub surveys: bool,
}

impl<'a> Context<'a> {
    /// `part` is the log's name, if it is merged with others.
    pub fn new(request: &'a Request, outbox: &Outbox, part: Option<&str>) -> Self {
        let file = part.and_then(|name| Path::new(name).file_name()?.to_str());
        let signals = request.signals.iter();
        let wanted = signals.map(|signal| Wanted::new(&signal.name, &request.options, file));
        Self {
            request,
            options: &request.options,
            wanted: wanted.collect(),
            outbox: part.map_or_else(|| outbox.clone(), |name| outbox.about(name)),
            is_part: part.is_some(),
            surveys: false,
        }
    }

    pub fn warn(&self, warning: impl AsRef<str>) {
        self.outbox.warn(warning);
    }

    /// Whether some signal is read from exactly this name.
    pub fn wants(&self, name: &str) -> bool {
        self.wanted.iter().any(|wanted| wanted.is(name))
    }

    pub fn progress(&self, bytes: u64) {
        if let Some(progress) = &self.request.progress {
            progress(bytes);
        }
    }
}
