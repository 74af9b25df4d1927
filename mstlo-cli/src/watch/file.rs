//! A pipe, or a file that may grow and be rotated.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use anyhow::{Context, Result, ensure};
use mstlo_logs::{
    Delivery, Input, Message, MessageLog, ReadOptions, Request, Signal, display_name, is_stdin,
};

use super::clock::Clock;
use super::source::{POLL, Place, Source, make_unreadable};
use crate::output::tell;

/// How many first bytes tell one log from another.
const HEAD: usize = 64 << 10;

/// The first bytes of a file, as far as they have been read.
#[derive(Clone, Default)]
struct Head(Arc<Mutex<Vec<u8>>>);

impl Head {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether the file at `path` starts with `head`, so that it is the same log or a copy of it.
fn starts_with(path: &Path, head: &[u8]) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?
        .take(head.len() as u64)
        .read_to_end(&mut start)?;
    Ok(start == head)
}

/// The bytes of one file. If it is followed, they end only once another has taken its place.
struct FileBytes {
    file: File,
    head: Head,
    position: u64,
    followed: Option<PathBuf>,
    /// It has been replaced, so what it has now is all.
    is_replaced: bool,
}

impl FileBytes {
    /// Whether the file has been emptied and written again, so that its old end means nothing.
    fn is_rewritten(&self) -> io::Result<bool> {
        let (mut file, head) = (&self.file, self.head.bytes());
        let mut start = Vec::new();
        file.rewind()?;
        file.take(head.len() as u64).read_to_end(&mut start)?;
        file.seek(io::SeekFrom::Start(self.position))?;
        Ok(start != *head || file.metadata()?.len() < self.position)
    }

    /// A new file that is still empty does not count, as its writer may not have left the old one.
    fn has_successor(&self, path: &Path) -> io::Result<bool> {
        let named = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            named => named?,
        };
        #[cfg(unix)]
        let is_other = {
            use std::os::unix::fs::MetadataExt;
            let open = self.file.metadata()?;
            (named.dev(), named.ino()) != (open.dev(), open.ino())
        };
        #[cfg(not(unix))]
        let is_other = !starts_with(path, &self.head.bytes())?;
        Ok(is_other && named.len() > 0)
    }
}

impl Read for FileBytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.followed.is_some() && self.is_rewritten()? {
                return Ok(0);
            }
            let count = self.file.read(buffer)?;
            let mut head = self.head.bytes();
            // After a restart, it has its first bytes before they are read again.
            let known = (head.len() as u64).saturating_sub(self.position) as usize;
            let room = HEAD.saturating_sub(head.len());
            head.extend(buffer[..count].iter().skip(known).take(room));
            drop(head);
            self.position += count as u64;
            match &self.followed {
                Some(path) if count == 0 && !self.is_replaced => {
                    self.is_replaced = self.has_successor(path)?
                }
                _ => return Ok(count),
            }
            thread::sleep(POLL);
        }
    }
}

/// What becomes of a file once it has been read to its end.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// It is whole.
    Final,
    /// A later start goes on from there, so an unended last line is left for that.
    Open,
    Followed,
}

pub struct FileSource {
    name: String,
    path: PathBuf,
    ending: Ending,
    request: Request,
    options: ReadOptions,
    log: MessageLog,
    /// `None` if no place is kept.
    head: Option<Head>,
    /// The last record that an earlier start gave, and the last that any did.
    resumed: u64,
    records: u64,
    /// `log` is a file that was rotated away from `path`.
    is_rotated: bool,
}

impl FileSource {
    /// With a `place`, it goes on from there, and keeps track of its own.
    pub fn open(
        path: &Path,
        ending: Ending,
        place: Option<&Place>,
        request: Request,
        options: ReadOptions,
    ) -> Result<Self> {
        let (name, follows) = (display_name(path), ending == Ending::Followed);
        let is_file = !is_stdin(path) && (path.is_file() || !path.exists());
        ensure!(
            is_file || !follows,
            "--follow needs a file; a pipe is read for as long as it is open"
        );
        let place = place.filter(|_| is_file);
        let found = place.and_then(|place| Some((find(path, &place.head)?, place)));
        if place.is_some() && found.is_none() && path.exists() {
            tell(format_args!(
                "note: {name} is not the log that the state was left in, so it is read from its start"
            ));
        }
        let (first, start) = found.map_or((path.into(), Place::default()), |(file, place)| {
            (file, place.clone())
        });
        let is_rotated = first != path;
        let head = (follows || place.is_some()).then(|| Head(Arc::new(Mutex::new(start.head))));
        let request = Request {
            live: follows || !is_file,
            ..request
        };
        let input =
            input(&first, follows && !is_rotated, head.clone()).with_context(|| name.clone())?;
        let log = MessageLog::open(input, request.clone(), options.clone());
        Ok(Self {
            name,
            path: path.into(),
            ending,
            request,
            options,
            log,
            head,
            resumed: start.records,
            records: start.records,
            is_rotated,
        })
    }

    /// Starts on the file that is at the path now.
    fn open_successor(&mut self) -> Result<()> {
        (self.head, self.is_rotated) = (Some(Head::default()), false);
        (self.resumed, self.records) = (0, 0);
        let input = input(
            &self.path,
            self.ending == Ending::Followed,
            self.head.clone(),
        )?;
        self.log = MessageLog::open(input, self.request.clone(), self.options.clone());
        Ok(())
    }
}

/// The log that starts with `head`: that at `path`, or one beside it such as `log.1` or `log-old.csv`.
fn find(path: &Path, head: &[u8]) -> Option<PathBuf> {
    let is_it = |path: &Path| path.is_file() && starts_with(path, head).unwrap_or(false);
    if is_it(path) {
        return Some(path.into());
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let stem = path
        .file_stem()
        .filter(|_| !head.is_empty())?
        .as_encoded_bytes();
    let entries = fs::read_dir(folder.unwrap_or(Path::new(".")))
        .ok()?
        .flatten();
    let mut namesakes =
        entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(stem));
    namesakes.find_map(|entry| Some(entry.path()).filter(|path| is_it(path)))
}

fn input(path: &Path, follows: bool, head: Option<Head>) -> Result<Input> {
    let Some(head) = head else {
        return Ok(Input::path(path));
    };
    let file = File::open(path).context("cannot open the log")?;
    let followed = follows.then(|| path.into());
    Ok(Input::reader(
        display_name(path),
        FileBytes {
            file,
            head,
            position: 0,
            followed,
            is_replaced: false,
        },
    ))
}

impl Source for FileSource {
    fn name(&self) -> &str {
        &self.name
    }

    fn next(&mut self, _: &mut Clock) -> Result<Delivery> {
        let delivery = match self.log.next_within(POLL) {
            // A log that has just been rotated has no header yet.
            Err(_)
                if self
                    .head
                    .as_ref()
                    .is_some_and(|head| head.bytes().is_empty())
                    && self.path.metadata().is_ok_and(|file| file.len() == 0) =>
            {
                Delivery::End
            }
            delivery => delivery?,
        };
        let mut messages = match delivery {
            Delivery::End if self.is_rotated || self.ending == Ending::Followed => {
                self.open_successor()?;
                Vec::new()
            }
            Delivery::Messages(messages) => messages,
            // Time must not run on before the messages since the last start have been read.
            Delivery::Idle if self.is_rotated => Vec::new(),
            delivery => return Ok(delivery),
        };
        let is_left = self.ending == Ending::Open && !self.is_rotated && self.head.is_some();
        messages.retain(|it| it.number > self.resumed && !(it.is_unended && is_left));
        // A row that was cut could read `15` for `150`.
        for message in messages
            .iter_mut()
            .filter(|it| it.is_unended && self.ending != Ending::Final)
        {
            make_unreadable(
                message,
                &format!("line {} has no end, and may be cut off", message.number),
            );
        }
        self.records = messages
            .iter()
            .map(|it| it.number)
            .fold(self.records, u64::max);
        Ok(Delivery::Messages(messages))
    }

    fn give_back(&self, messages: Vec<Message>) {
        self.log.give_back(messages);
    }

    fn place(&self) -> Option<Place> {
        let head = self.head.as_ref()?.bytes().clone();
        Some(Place {
            head,
            records: self.records,
        })
    }

    fn set_signals(&mut self, signals: Vec<Signal>) {
        self.request.signals.clone_from(&signals);
        self.log.set_signals(signals);
    }

    fn has_keys(&self) -> bool {
        self.request.options.by.is_some()
    }
}
