//! `mstlo watch`: alarms as JSON Lines, from messages as they come.

mod args;
mod broker;
mod clock;
mod connection;
mod file;
mod source;
mod topic;
mod watcher;

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use mstlo_check::Status;
use mstlo_logs::Request;
use mstlo_watch::{Kind, Options, Spec, Watch};

pub use self::args::WatchArgs;
use self::broker::Broker;
use self::file::FileSource;
use self::source::Source;
use self::topic::Address;
use self::watcher::{Watcher, signals};
use crate::output::{stdout, tell, tell_error};
use crate::spec_args::Judged;
use crate::stop::Stop;

/// The longest time between acknowledgements.
const SETTLE: Duration = Duration::from_secs(1);

pub fn watch(args: &WatchArgs) -> Result<Status> {
    let (file, paths) = args.formula.split(&args.files)?;
    let [path] = paths else {
        bail!("`watch` takes one source");
    };
    let (stop, hangup) = (Stop::catch()?, Arc::new(AtomicBool::new(false)));
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::clone(&hangup))?;
    let (spec, options) = load(args, file)?;
    let watch = Watch::new(&spec, &options)?;
    let source = open(args, path, &watch, |topic| {
        args.client_id(file, &spec, topic)
    })?;
    ensure!(
        options.keys.is_empty() || source.has_keys(),
        "--keys needs --by, to say where messages have their key"
    );
    let mut watcher = Watcher::new(args, watch, source);
    let (mut out, mut has_raised, mut settled) = (stdout(), false, Instant::now());
    while !stop.has_come() {
        if hangup.swap(false, Ordering::Relaxed) {
            reload(args, file, &mut watcher);
        }
        let goes_on = watcher.step()?;
        if !goes_on && stop.has_come() {
            // The signal has also ended the program that wrote to the pipe.
            break;
        }
        if !goes_on {
            watcher.finish();
        }
        let events = std::mem::take(&mut watcher.events);
        has_raised |= events.iter().any(|event| event.kind == Kind::Raised);
        let printed = events
            .iter()
            .try_for_each(|event| writeln!(out, "{}", event.to_json()));
        match printed.and_then(|()| out.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(Status::Holds),
            printed => printed.context("cannot write the output")?,
        }
        events
            .iter()
            .for_each(|event| watcher.source.publish(event));
        if watcher.source.awaits_acknowledgement() || settled.elapsed() >= SETTLE || stop.has_come()
        {
            settle(&mut watcher, &stop)?;
            settled = Instant::now();
        }
        if !goes_on {
            watcher.warn_of_unstarted();
            let is_unjudged = watcher
                .watch
                .unstarted()
                .iter()
                .any(|it| it.is_never_judged);
            return Ok(match (has_raised, is_unjudged) {
                (true, _) => Status::Violated,
                (false, true) => Status::Undecided,
                (false, false) => Status::Holds,
            });
        }
    }
    Ok(Status::Holds)
}

/// Acknowledges the messages so far, once their events are safe. After a stop it waits only a while.
fn settle(watcher: &mut Watcher, stop: &Stop) -> Result<()> {
    let start = Instant::now();
    while !watcher.source.has_published()? {
        if stop.has_come() && start.elapsed() > SETTLE {
            return Ok(());
        }
    }
    watcher.source.acknowledge();
    Ok(())
}

fn load(args: &WatchArgs, file: Option<&Path>) -> Result<(Spec, Options)> {
    let (spec, completion) = args
        .spec
        .prepare(&args.formula.read(file)?, Judged::Everywhere)?;
    Ok((spec, args.options(completion)?))
}

fn open(
    args: &WatchArgs,
    path: &Path,
    watch: &Watch,
    client_id: impl Fn(&str) -> String,
) -> Result<Box<dyn Source>> {
    let mut request = Request {
        signals: signals(watch),
        options: args.log.0.clone(),
        ..Request::default()
    };
    if args.stamps_on_arrival() {
        (request.options.time, request.options.ignore_time) = (None, true);
    }
    let options = args.log.1.clone();
    let Some(address) = Address::parse(&path.to_string_lossy())? else {
        ensure!(
            args.publish.is_none(),
            "--publish needs a broker as the source"
        );
        return Ok(Box::new(FileSource::open(
            path,
            args.follow,
            request,
            options,
        )?));
    };
    let client_id = client_id(&address.topic);
    Ok(Box::new(Broker::open(
        address,
        &client_id,
        args.publish.clone(),
        request,
        options,
    )?))
}

/// A spec with a mistake is reported, and the old one goes on.
fn reload(args: &WatchArgs, file: Option<&Path>, watcher: &mut Watcher) {
    match load(args, file).and_then(|(spec, options)| watcher.reload(&spec, &options)) {
        Ok(()) => tell("note: the spec was read again"),
        Err(error) => {
            tell_error(&error);
            tell("note: the old spec goes on");
        }
    }
}
