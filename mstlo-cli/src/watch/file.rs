//! A pipe, or a file that may grow and be rotated.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use anyhow::{Context, Result, ensure};
use mstlo_logs::{
    Delivery, Input, MessageLog, ReadOptions, Request, Signal, display_name, is_stdin,
};

use super::clock::Clock;
use super::source::{POLL, Source, make_unreadable};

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
#[cfg(not(unix))]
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
            let room = HEAD - head.len();
            head.extend(&buffer[..count.min(room)]);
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

pub struct FileSource {
    name: String,
    path: PathBuf,
    follows: bool,
    request: Request,
    options: ReadOptions,
    log: MessageLog,
}

impl FileSource {
    pub fn open(
        path: &Path,
        follows: bool,
        request: Request,
        options: ReadOptions,
    ) -> Result<Self> {
        let name = display_name(path);
        let is_file = !is_stdin(path) && path.is_file();
        ensure!(
            is_file || !follows || (!is_stdin(path) && !path.exists()),
            "--follow needs a file; a pipe is read for as long as it is open"
        );
        let request = Request {
            live: follows || !is_file,
            ..request
        };
        let log = read(path, follows, &request, &options).with_context(|| name.clone())?;
        Ok(Self {
            name,
            path: path.into(),
            follows,
            request,
            options,
            log,
        })
    }
}

fn read(
    path: &Path,
    follows: bool,
    request: &Request,
    options: &ReadOptions,
) -> Result<MessageLog> {
    let input = match follows {
        true => Input::reader(
            display_name(path),
            FileBytes {
                file: File::open(path).context("cannot open the log")?,
                head: Head::default(),
                position: 0,
                followed: Some(path.into()),
                is_replaced: false,
            },
        ),
        false => Input::path(path),
    };
    Ok(MessageLog::open(input, request.clone(), options.clone()))
}

impl Source for FileSource {
    fn name(&self) -> &str {
        &self.name
    }

    fn next(&mut self, _: &mut Clock) -> Result<Delivery> {
        match self.log.next_within(POLL)? {
            Delivery::End if self.follows => {
                self.log = read(&self.path, true, &self.request, &self.options)?;
                Ok(Delivery::Messages(Vec::new()))
            }
            Delivery::Messages(mut messages) if self.follows => {
                // A row that a rotation cut could read `15` for `150`.
                for message in messages.iter_mut().filter(|it| it.is_unended) {
                    let cause = format!("line {} is cut off", message.number);
                    make_unreadable(message, &cause);
                }
                Ok(Delivery::Messages(messages))
            }
            delivery => Ok(delivery),
        }
    }

    fn set_signals(&mut self, signals: Vec<Signal>) {
        self.request.signals.clone_from(&signals);
        self.log.set_signals(signals);
    }

    fn has_keys(&self) -> bool {
        self.request.options.by.is_some()
    }
}
