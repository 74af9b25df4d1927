//! The arguments of `mstlo watch`.

use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use mstlo_check::{End, SpecOptions};
use mstlo_logs::Repeats;
use mstlo_runtime::Time;
use mstlo_watch::{Options, Spec};

use super::file::Ending;
use crate::log_args::LogArgs;
use crate::spec_args::{FormulaArg, SpecArgs};

const EXAMPLES: &str = "\
Examples:
  gateway | mstlo watch pumps.stl - --by pump --lateness 2s --wall-clock
  mstlo watch pumps.stl pumps.jsonl --by pump --follow --state pumps.db
  mstlo watch pumps.stl 'mqtt://localhost/plant/{key}/{signal}' --publish 'alarms/{key}'

SIGHUP reads the spec again. SIGTERM and SIGINT end it with status 0.

Exit status at the end of the input:
  0  no alarm was raised
  1  an alarm was raised
  2  an error stopped it
  3  no alarm was raised, but some property was never judged";

#[derive(Args)]
#[command(after_help = EXAMPLES, override_usage = "mstlo watch [OPTIONS] <SPEC.stl | -e FORMULA> <SOURCE>")]
pub struct WatchArgs {
    /// The spec, and then a file, - for standard input, or mqtt://HOST:PORT/TOPIC
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// How far out of order a key's messages may come [default: 0]
    #[arg(long, value_name = "DURATION", value_parser = parse_span)]
    lateness: Option<Time>,
    /// How far a key's clock may jump before a second message must confirm it [default: any]
    #[arg(long, value_name = "DURATION", value_parser = parse_span)]
    max_jump: Option<Time>,
    /// Drop a key that is silent for this long
    #[arg(long, value_name = "DURATION", value_parser = parse_span)]
    forget_after: Option<Time>,
    /// The keys to expect, one a line, so that one that never speaks is noticed
    #[arg(long, value_name = "FILE")]
    keys: Option<PathBuf>,
    /// Keep reading the file as it grows or is rotated
    #[arg(long)]
    follow: bool,
    /// Keep the state in this SQLite file, and go on from it and from its place in the same log
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// With --state, end every trace at the end of the input, as is done without it
    #[arg(long, requires = "state", conflicts_with = "follow")]
    finish: bool,
    /// Let time run on for silent keys, by this machine's clock
    #[arg(long)]
    wall_clock: bool,
    /// Also send each event to the broker; {key} and {property} are filled in
    #[arg(long, value_name = "TOPIC")]
    pub publish: Option<String>,
    /// The name of the broker's lasting session [default: made of the spec's path and the topic]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    client_id: Option<String>,
    #[command(flatten)]
    pub formula: FormulaArg,
    #[command(flatten)]
    pub spec: SpecArgs,
    #[command(flatten)]
    pub log: LogArgs,
}

fn parse_span(text: &str) -> Result<Time, String> {
    let nanos = mstlo_spec::parse_duration(text);
    let cause = |errors: mstlo_spec::Diagnostics| errors.iter().map(|it| it.message()).collect();
    nanos.map(Time::from_nanos).map_err(cause)
}

pub fn is_broker(source: &Path) -> bool {
    let source = source.to_string_lossy().to_ascii_lowercase();
    source.starts_with("mqtt://") || source.starts_with("mqtts://")
}

impl WatchArgs {
    /// Refuses an address with a password, of any scheme and in any place, before an error repeats it.
    pub fn check_addresses(&self) -> Result<()> {
        let has_user = |path: &PathBuf| {
            let text = path.to_string_lossy();
            let rest = text.split_once("://").unwrap_or_default().1;
            rest.split('/')
                .next()
                .is_some_and(|server| server.contains('@'))
        };
        ensure!(
            !self.files.iter().any(has_user),
            "give the user and password in MSTLO_MQTT_USER and MSTLO_MQTT_PASSWORD, and not in the address"
        );
        Ok(())
    }

    /// Messages are stamped with this machine's clock.
    pub fn stamps_on_arrival(&self) -> bool {
        self.log.0.time.as_deref() == Some("arrival")
    }

    pub fn ending(&self) -> Ending {
        match (self.follow, self.state.is_some() && !self.finish) {
            (true, _) => Ending::Followed,
            (false, true) => Ending::Open,
            (false, false) => Ending::Final,
        }
    }

    /// A broker implies it.
    pub fn has_wall_clock(&self) -> bool {
        self.wall_clock || self.files.last().is_some_and(|path| is_broker(path))
    }

    /// It stays the same from one start to the next, and differs between specs and between topics.
    pub fn client_id(&self, file: Option<&Path>, spec: &Spec, topic: &str) -> String {
        let path = file.map(|file| path::absolute(file).unwrap_or_else(|_| file.into()));
        let subject = path.map_or_else(
            || spec.text().unwrap_or_default().to_owned(),
            |path| path.display().to_string(),
        );
        // FNV-1a, since the standard library's hashes may change with its version.
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = subject
            .bytes()
            .chain(topic.bytes())
            .fold(0xcbf2_9ce4_8422_2325, mix);
        self.client_id
            .clone()
            .unwrap_or_else(|| format!("mstlo{hash:016x}"))
    }

    /// `completion` is what the arguments leave to complete the spec.
    pub fn options(&self, completion: SpecOptions) -> Result<Options> {
        let log = &self.log.0;
        ensure!(
            completion.end == End::Open,
            "a watch cuts no window, so it takes no --end"
        );
        ensure!(
            !log.sort,
            "a watch cannot wait for the log's end; --lateness says how far out of order messages may come"
        );
        ensure!(
            log.repeats.is_none_or(|rule| rule == Repeats::Last),
            "of two values for one time, a watch always keeps the last; leave out --repeats"
        );
        let mut options = Options::default();
        options.lateness = self.lateness.unwrap_or(Time::ZERO);
        options.max_age = log.max_age.map(Time::from_nanos);
        (options.max_jump, options.forget_after) = (self.max_jump, self.forget_after);
        options.period = completion.period.map(Time::from_nanos);
        (options.variables, options.until_closed) = (completion.set, completion.until_closed);
        if let Some(path) = &self.keys {
            let text = fs::read_to_string(path)
                .with_context(|| format!("cannot read {}", path.display()))?;
            let keys = text.trim_start_matches('\u{feff}').lines().map(str::trim);
            options.keys = keys.filter(|key| !key.is_empty()).map(Into::into).collect();
        }
        Ok(options)
    }
}
