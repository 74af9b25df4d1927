//! `mstlo watch`: alarms as JSON Lines, from messages as they come.

#![cfg_attr(not(all(feature = "mqtt", feature = "state")), allow(dead_code))]

mod args;
mod clock;
mod file;
#[cfg(feature = "mqtt")]
mod mqtt;
mod source;
#[cfg_attr(not(feature = "state"), path = "watch/no_state.rs")]
mod state;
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
use self::args::is_broker;
use self::file::{Ending, FileSource};
use self::source::{Place, Source};
use self::state::StateFile;
use self::watcher::{Watcher, signals};
use crate::output::{stdout, tell, tell_error};
use crate::spec_args::Judged;
use crate::stop::Stop;

/// The time between two saves of the state, unless one takes longer.
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);

pub fn watch(args: &WatchArgs) -> Result<Status> {
    args.check_addresses()?;
    let (file, paths) = args.formula.split(&args.files)?;
    let [path] = paths else {
        bail!("`watch` takes one source");
    };
    let (stop, hangup) = (Stop::catch()?, Arc::new(AtomicBool::new(false)));
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::clone(&hangup))?;
    let (spec, options) = load(args, file)?;
    let opened = args.state.as_deref().map(StateFile::open).transpose()?;
    let (mut state, saved) = opened.unzip();
    let (watch, events) = match saved.flatten() {
        Some(mut watch) => {
            let events = watch.reload_with(&spec, &options)?;
            (watch, events)
        }
        None => (Watch::new(&spec, &options)?, Vec::new()),
    };
    let place = state.as_ref().map(|state| &state.place);
    let source = open(args, path, place, &watch, |topic| {
        args.client_id(file, &spec, topic)
    })?;
    ensure!(
        options.keys.is_empty() || source.has_keys(),
        "--keys needs --by, to say where messages have their key"
    );
    let mut watcher = Watcher::new(args, watch, source);
    watcher.events = events;
    let (mut out, mut has_raised, mut committed) = (stdout(), false, Instant::now());
    loop {
        if hangup.swap(false, Ordering::Relaxed) {
            reload(args, file, &mut watcher);
        }
        let goes_on = watcher.step()?;
        // The signal may also have ended the program that wrote to the pipe.
        let is_stopped = stop.has_come();
        if !goes_on && !is_stopped && args.ending() == Ending::Final {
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
        let is_last = is_stopped || !goes_on;
        let is_due = committed.elapsed() >= COMMIT_INTERVAL
            && !state.as_ref().is_some_and(StateFile::is_saving);
        if is_due || is_last || watcher.source.awaits_acknowledgement() {
            commit(
                &mut watcher,
                state.as_mut(),
                &stop,
                is_last || is_broker(path),
            )?;
            committed = Instant::now();
        }
        if is_stopped {
            return Ok(Status::Holds);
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
}

/// Saves the state once the events so far are safe, and then acknowledges the messages. After a
/// stop it waits only a while, as the next start gives those events again.
fn commit(
    watcher: &mut Watcher,
    state: Option<&mut StateFile>,
    stop: &Stop,
    awaits_disk: bool,
) -> Result<()> {
    let start = Instant::now();
    while !watcher.source.has_published()? {
        if stop.has_come() && start.elapsed() > COMMIT_INTERVAL {
            return Ok(());
        }
    }
    if let Some(state) = state {
        let place = watcher
            .source
            .place()
            .unwrap_or_else(|| state.place.clone());
        state.start_saving(&mut watcher.watch, place)?;
        if awaits_disk {
            state.wait()?;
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

#[cfg_attr(not(feature = "mqtt"), allow(unused_variables))]
fn open(
    args: &WatchArgs,
    path: &Path,
    place: Option<&Place>,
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
    if is_broker(path) {
        #[cfg(feature = "mqtt")]
        return mqtt::open(path, client_id, args.publish.clone(), request, options);
        #[cfg(not(feature = "mqtt"))]
        bail!("this mstlo was built without the feature `mqtt`");
    }
    ensure!(
        args.publish.is_none(),
        "--publish needs a broker as the source"
    );
    let file = FileSource::open(path, args.ending(), place, request, options)?;
    Ok(Box::new(file))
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
