//! Reads a log as messages, on a thread of its own.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{mem, thread};

use anyhow::{Result, anyhow, bail};

use crate::columns::layout::Layout;
use crate::context::Context;
use crate::error::{Error, ErrorKind};
use crate::event::{Item, Outbox};
use crate::formats::{self, Opened};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::request::{Request, Signal};
use crate::rows::{Message, MessageReader, MessageTimes};
use crate::table::{Next, ShortRows};
use crate::warning::Warning;

const BATCH: usize = 1024;
const BATCHES_AHEAD: usize = 4;

/// What [`MessageLog::next_within`] yields.
#[derive(Debug)]
#[non_exhaustive]
pub enum Delivery {
    /// The next messages.
    Messages(Vec<Message>),
    /// Something was assumed or skipped.
    Warning(Warning),
    /// Every message that has arrived so far has been given.
    Idle,
    /// The log has ended.
    End,
}

/// A table whose records are read as messages: nothing is put in order or held, and a bad record
/// is one with [faults](Message::faults). Dropping it stops the reading.
///
/// ```
/// use std::time::Duration;
/// use mstlo_logs::{Delivery, Input, MessageLog, Reading, Request, Signal};
///
/// let log = Input::reader("pumps", &b"time,flow\n2,7.5\n1,broken\n"[..]);
/// let request = Request { signals: vec![Signal::number("flow")], ..Request::default() };
/// let mut log = MessageLog::open(log, request, Default::default());
/// let Delivery::Messages(messages) = log.next_within(Duration::MAX)? else { panic!() };
/// assert_eq!(messages[0].samples, [("flow".into(), Reading::Number(7.5))]);
/// assert_eq!(messages[1].faults[0].code(), "bad-cell");
/// # Ok::<(), mstlo_logs::Error>(())
/// ```
pub struct MessageLog {
    deliveries: Receiver<Result<Delivery, Error>>,
    spent: Sender<Vec<Message>>,
    new_signals: NewSignals,
    has_ended: bool,
}

type NewSignals = Arc<Mutex<Option<Vec<Signal>>>>;

impl MessageLog {
    /// Starts to read. With [`ignore_time`](crate::LogOptions::ignore_time), messages have no time.
    pub fn open(input: Input, request: Request, options: ReadOptions) -> Self {
        let (sender, deliveries) = mpsc::sync_channel(BATCHES_AHEAD);
        let (spent, returned) = mpsc::channel();
        let new_signals = NewSignals::default();
        let signals = Arc::clone(&new_signals);
        thread::spawn(move || {
            let reading = read(input, &request, &options, &signals, &sender, &returned);
            sender
                .send(reading.map(|()| Delivery::End).map_err(Error::of))
                .ok();
        });
        Self {
            deliveries,
            spent,
            new_signals,
            has_ended: false,
        }
    }

    /// Reads these signals from the records that have not been read yet.
    pub fn set_signals(&self, signals: Vec<Signal>) {
        *self
            .new_signals
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = Some(signals);
    }

    /// Takes back messages that are no longer needed. The thread that made them frees them quicker.
    pub fn give_back(&self, messages: Vec<Message>) {
        self.spent.send(messages).ok();
    }

    /// What comes next, or [`Delivery::Idle`] once it has waited for `patience`.
    pub fn next_within(&mut self, patience: Duration) -> Result<Delivery, Error> {
        if self.has_ended {
            return Ok(Delivery::End);
        }
        let delivery = match self.deliveries.recv_timeout(patience) {
            Ok(delivery) => delivery?,
            Err(RecvTimeoutError::Timeout) => Delivery::Idle,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new(
                    ErrorKind::Content,
                    "cannot read the log; it may be damaged",
                ));
            }
        };
        self.has_ended = matches!(delivery, Delivery::End);
        Ok(delivery)
    }
}

fn read(
    input: Input,
    request: &Request,
    extra: &ReadOptions,
    new_signals: &NewSignals,
    sender: &SyncSender<Result<Delivery, Error>>,
    returned: &Receiver<Vec<Message>>,
) -> Result<()> {
    let sender = sender.clone();
    let send = move |delivery| {
        sender
            .send(Ok(delivery))
            .map_err(|_| anyhow!("the messages are no longer wanted"))
    };
    let warn = send.clone();
    let outbox = Outbox::new(move |item| match item {
        Item::Warning(warning) => warn(Delivery::Warning(warning)),
        Item::Event(_) => Ok(()),
    });
    let mut cx = Context::of_log(request, extra, &outbox, None);
    cx.reads_messages = true;
    let live = request.live && input.is_stream();
    let Opened::Table(mut table) = formats::open(input, live, &cx)? else {
        bail!("this is a recording, and only tables are read as messages");
    };
    let (layout, timeless) = Layout::find(&mut *table, &cx)?;
    if let Some(error) = timeless.filter(|_| !table.format().grows) {
        return Err(error);
    }
    table.set_short_rows(if layout.times.len() > 1 {
        ShortRows::Accept
    } else {
        ShortRows::RefuseEach
    });
    let mut times = MessageTimes::new(&*table, &layout, &cx)?;
    let (mut request, mut messages) = (request.clone(), Vec::new());
    // The record at which the signals changed is read with the new ones.
    let mut next = None;
    loop {
        let cx = Context::of_log(&request, extra, &outbox, None);
        let mut reader = MessageReader::new(&mut *table, &layout, &cx)?;
        let signals = loop {
            let is_batch_start = messages.is_empty() && next.is_none();
            let step = match next
                .take()
                .map_or_else(|| table.next(), Ok)
                .map_err(Error::of)
            {
                Err(error) if error.code() == "bad-row" => {
                    messages.push(Message {
                        number: table.number(),
                        is_unended: table.is_unended(),
                        faults: vec![error],
                        ..Message::default()
                    });
                    None
                }
                Err(error) => return send(Delivery::Messages(messages)).and(Err(error.into())),
                Ok(step) => Some(step),
            };
            if step == Some(Next::Record) {
                let mut new = is_batch_start
                    .then(|| new_signals.lock().unwrap_or_else(PoisonError::into_inner));
                if let Some(signals) = new.as_mut().and_then(|new| new.take()) {
                    next = step;
                    break signals;
                }
                drop(new);
                if let Err(error) = reader.read(&*table, &mut times, &mut messages) {
                    return send(Delivery::Messages(messages)).and(Err(error));
                }
            }
            let has_paused = matches!(step, Some(Next::Pause(_) | Next::End));
            if messages.len() >= BATCH || (has_paused && !messages.is_empty()) {
                let mut room = returned.try_iter().last().unwrap_or_default();
                room.clear();
                send(Delivery::Messages(mem::replace(&mut messages, room)))?;
            }
            match step {
                Some(Next::Pause(_)) => send(Delivery::Idle)?,
                Some(Next::End) => {
                    reader.finish();
                    return Ok(());
                }
                _ => {}
            }
        };
        reader.finish();
        drop(reader);
        drop(cx);
        request.signals = signals;
    }
}
