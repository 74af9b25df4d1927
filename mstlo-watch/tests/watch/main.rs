//! A watch, against a check of the same samples and against cases with known answers.

mod agreement;
mod cases;
mod saving;
mod shortcuts;

use mstlo_watch::{Event, Kind, Options, Sample, Spec, Time, Watch};

fn seconds(count: f64) -> Time {
    Time::from_secs_f64(count).unwrap()
}

fn watch(text: &str, set: impl FnOnce(&mut Options)) -> Watch {
    let mut options = Options::default();
    set(&mut options);
    Watch::new(&Spec::parse(text).unwrap(), &options).unwrap()
}

fn send(watch: &mut Watch, key: &str, time: f64, samples: &[(&str, f64)]) -> Vec<Event> {
    let samples = samples
        .iter()
        .map(|&(name, value)| (name, Sample::Number(value)));
    watch.update(Some(key), seconds(time), samples)
}

/// Each event's id, and for the end of an alarm also its end.
fn ids(events: impl AsRef<[Event]>) -> Vec<String> {
    let id = |event: &Event| match (event.kind, event.end) {
        (Kind::Cleared | Kind::Unresolved, Some(end)) => format!("{} to {end}", event.id()),
        _ => event.id(),
    };
    events.as_ref().iter().map(id).collect()
}
