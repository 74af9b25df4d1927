//! Reads on a thread of its own, beside whatever uses the rows.

mod messages;

use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Once};
use std::thread;
use std::time::Duration;

use anyhow::ensure;

pub use self::messages::{Delivery, MessageLog};
use crate::error::{Error, ErrorKind};
use crate::event::{Event, Item, Outbox};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::read::{self, trial::Trial};
use crate::request::Request;
use crate::warning::Warning;

/// How many events the reader may be ahead.
const EVENTS_AHEAD: usize = 8;

/// A log that is being read. Dropping it stops the reading.
pub struct Log {
    /// `Ok(None)` marks the end, so that a reader that died cannot pass for one that finished.
    messages: Receiver<Result<Option<Item>, Error>>,
    has_ended: bool,
    _listening: Arc<()>,
}

impl Log {
    /// Starts to read a log.
    pub fn open(input: Input, request: Request) -> Self {
        Self::merge(vec![input], request)
    }

    /// Starts to read logs as one run: several sensors, or parts in sequence.
    pub fn merge(inputs: Vec<Input>, request: Request) -> Self {
        Self::with_options(inputs, request, ReadOptions::default())
    }

    /// As [`Self::merge`], with further options.
    pub fn with_options(inputs: Vec<Input>, mut request: Request, options: ReadOptions) -> Self {
        request.early_rows |= options.partial_rows;
        keep_freed_memory();
        let (sender, messages) = mpsc::sync_channel(EVENTS_AHEAD);
        let listening = Arc::new(());
        let listener = Arc::downgrade(&listening);
        thread::spawn(move || {
            let events = sender.clone();
            let outbox = Outbox::new(move |item| {
                let is_wanted = match item {
                    Item::Event(Event::Silence) => listener.strong_count() > 0,
                    item => events.send(Ok(Some(item))).is_ok(),
                };
                ensure!(is_wanted, "the rows are no longer wanted");
                Ok(())
            });
            let trial = Trial::new(&inputs, &request, &options, &outbox);
            let vet = Rc::new(move |marked: &str| {
                trial
                    .as_ref()
                    .map_or_else(|| marked.into(), |it| it.vet(marked))
            });
            let vet_warning = Rc::clone(&vet);
            let outbox = outbox
                .changing_warnings(move |it| Warning::new(it.code(), vet_warning(it.marked())));
            let result = read::read_all(inputs, &request, &options, &outbox).map_err(Error::of);
            let result =
                result.map_err(|it| Error::with_code(it.kind(), it.code(), vet(it.marked())));
            sender.send(result.map(|()| None)).ok();
        });
        Self {
            messages,
            has_ended: false,
            _listening: listening,
        }
    }

    /// The next event; `None` at the end. An error comes after the rows before it.
    #[expect(clippy::should_implement_trait, reason = "`?` suits this order")]
    pub fn next(&mut self) -> Result<Option<Event>, Error> {
        self.next_within(Duration::MAX)
    }

    /// As [`Self::next`], but gives [`Event::Silence`] once it has waited for `patience`.
    pub fn next_within(&mut self, patience: Duration) -> Result<Option<Event>, Error> {
        Ok(self.next_item(patience)?.map(Event::from))
    }

    /// As [`Self::next_within`], but a warning is a value with a code.
    pub fn next_item(&mut self, patience: Duration) -> Result<Option<Item>, Error> {
        if self.has_ended {
            return Ok(None);
        }
        match self.messages.recv_timeout(patience) {
            Ok(message) => {
                self.has_ended = matches!(message, Ok(None));
                message
            }
            Err(RecvTimeoutError::Timeout) => Ok(Some(Item::Event(Event::Silence))),
            Err(RecvTimeoutError::Disconnected) => Err(Error::new(
                ErrorKind::Content,
                "cannot read the log; the file may be damaged",
            )),
        }
    }
}

/// glibc hands freed memory back to the system once it has twice the largest block that was freed
/// so far. With only batches to go by, that makes a page fault of every few hundred rows.
fn keep_freed_memory() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20))));
}
