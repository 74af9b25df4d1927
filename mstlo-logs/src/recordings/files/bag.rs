//! A ROS 2 bag: one file, or a folder of them.

use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use tempfile::{NamedTempFile, TempPath};

use super::catalog::Catalog;
use super::folder;
use super::mcap::Mcap;
use super::recording::{Interest, MAX_RECORD, Messages, Reader, Recording, Visit};
use super::sqlite::Sqlite;
use super::storage::Storage;
use crate::context::Context;
use crate::input::RandomFile;
use crate::recordings::messages::ros::MsgFiles;
use crate::text::printable;

const ZSTD_MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";

struct BagFile {
    /// Its name in a folder.
    name: Option<String>,
    messages: Box<dyn Messages>,
    _unpacked: Option<TempPath>,
}

struct Bag(Vec<BagFile>);

pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let mut catalog = Catalog::default();
    catalog.files = MsgFiles::find(&context.options.msg_dirs)?;
    let mut names = vec![None];
    if path.is_dir() {
        names = folder::parts(path, context)?
            .into_iter()
            .map(Some)
            .collect();
    }
    let (mut parts, mut format) = (Vec::new(), "ROS 2 bag");
    for name in &names {
        let path = name.as_ref().map_or(path.into(), |name| path.join(name));
        let name = name.as_ref().map(|name| printable(name).into_owned());
        about(name.as_deref(), context, |context| {
            let file = RandomFile::open(&path)?;
            // A crash just after a split leaves a file with nothing in it.
            if !parts.is_empty() && file.length < 100 {
                context.warn_as("cut-off", "the file is cut off before its first message");
                return Ok(());
            }
            let is_packed = file.head(4)? == ZSTD_MAGIC;
            let unpacked = is_packed.then(|| unpack(file, context)).transpose()?;
            let (path, catalog) = (unpacked.as_deref().unwrap_or(&path), &mut catalog);
            let messages: Box<dyn Messages>;
            (format, messages) = match Storage::of_file(&RandomFile::open(path)?)? {
                Some(Storage::Mcap) => ("MCAP", Box::new(Mcap::open(path, catalog, context)?) as _),
                Some(Storage::Sqlite) => (
                    "rosbag2 SQLite",
                    Box::new(Sqlite::open(path, catalog)?) as _,
                ),
                _ => bail!("the file is neither MCAP nor SQLite"),
            };
            parts.push(BagFile {
                name: name.clone(),
                messages,
                _unpacked: unpacked,
            });
            Ok(())
        })?;
    }
    let reader = Reader::Messages(Box::new(Bag(parts)));
    Ok(Recording::new(format, "log time", catalog.topics, reader))
}

/// Does `work` with the name of a part before its warnings and errors.
fn about(
    name: Option<&str>,
    context: &Context,
    work: impl FnOnce(&Context) -> Result<()>,
) -> Result<()> {
    let Some(name) = name else {
        return work(context);
    };
    let part = Context::of_log(context.request, context.extra, &context.outbox, Some(name));
    work(&part).context(name.to_owned())
}

/// Unpacks a file that rosbag2 compressed as a whole, as far as it goes.
fn unpack(file: RandomFile, context: &Context) -> Result<TempPath> {
    let failed = "cannot unpack to a temporary file (TMPDIR names its folder)";
    let mut unpacked = NamedTempFile::new().context(failed)?;
    let mut source = zstd::Decoder::new(file)?;
    let mut block = vec![0; 1 << 20];
    loop {
        match source.read(&mut block) {
            Ok(0) => break,
            Ok(read) => unpacked.write_all(&block[..read]).context(failed)?,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                context.warn_as("cut-off", "the compressed file is cut off");
                break;
            }
            Err(error) => return Err(error).context("the compressed file is damaged"),
        }
        context.outbox.check()?;
    }
    Ok(unpacked.into_temp_path())
}

impl Messages for Bag {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()> {
        let (mut zstd, mut unpacked) = (zstd::zstd_safe::DCtx::create(), Vec::new());
        // rosbag2 can compress each message by itself. No CDR header starts like that.
        let mut visit = |topic, time, bytes: &[u8]| {
            if !bytes.starts_with(ZSTD_MAGIC) {
                return visit(topic, time, bytes);
            }
            unpacked.clear();
            let mut source = zstd::Decoder::with_context(bytes, &mut zstd).take(MAX_RECORD + 1);
            source
                .read_to_end(&mut unpacked)
                .context("a compressed message is damaged")?;
            let (size, limit) = (unpacked.len() as u64, MAX_RECORD >> 20);
            ensure!(
                size <= MAX_RECORD,
                "a message unpacks to more than {limit} MiB"
            );
            visit(topic, time, &unpacked)
        };
        self.0.iter().try_for_each(|part| {
            let scan = |context: &Context| part.messages.scan(interest, context, &mut visit);
            about(part.name.as_deref(), context, scan)
        })
    }
}
