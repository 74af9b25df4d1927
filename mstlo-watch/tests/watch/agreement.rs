//! Seeded fleets: however their messages come, the alarms are the violations of a check.

use std::collections::BTreeMap;

use mstlo_check::{Check, Input, SpecOptions};
use mstlo_spec::dag::{Dag, Node, Signal, SignalKind};
use mstlo_testkit::{Dice, SpecShape, Timing, random_spec_from, seeds};
use mstlo_watch::{Event, Kind, Options, Sample, Spec, Time, Value, Watch};

const KEYS: [&str; 2] = ["a", "b"];

/// Properties that are judged at every instant, though they have no bound.
const UNBOUNDED: &str = "
    property waits = rise(x > 0) -> y < 2 W x < -1;
    property stays = always (x > 2 -> G (y > -2));
    property prompt = always (x > 0 && y > 0 -> F[0, 1s] y < 0);
    property first = x > 0 U (y > 1);";

#[derive(Clone)]
pub struct Message {
    pub key: &'static str,
    pub time: i64,
    /// Each signal with its cell.
    pub samples: Vec<(String, String)>,
}

pub struct Fleet {
    pub text: String,
    /// In the order of their times.
    pub messages: Vec<Message>,
    pub unit: i64,
    dag: Dag,
}

type Stretches = BTreeMap<(String, String), Vec<(i64, i64)>>;

/// Messages for the spec `text`, or else for a random one.
pub fn fleet(seed: u64, text: Option<String>) -> Fleet {
    let dice = &mut Dice::seeded(seed);
    let shape = SpecShape {
        timing: Some(dice.pick(&[Timing::Timed, Timing::Timed, Timing::Clocked])),
        depth: 3,
        ..SpecShape::default()
    };
    let text = text.unwrap_or_else(|| match seed % 8 {
        0 if seed.is_multiple_of(16) => UNBOUNDED.to_owned(),
        0 => format!("period 250ms; {UNBOUNDED}"),
        _ => random_spec_from(dice, shape),
    });
    let whole_trace = mstlo_spec::Options {
        whole_trace: true,
        ..Default::default()
    };
    let (dag, _) = Spec::parse(&text)
        .unwrap()
        .lower_with_texts(&whole_trace)
        .unwrap();
    let is_clocked = text.contains("period");
    let unit = match dag.timing.tick() {
        1 if dag.reach() >= 1_000 || text.contains("000ns") => 250_000_000,
        tick => tick,
    };
    let mut messages = Vec::new();
    for key in KEYS {
        let mut time = 0;
        for count in 0..24 {
            let signals = dag.signals.iter().filter(|it| it.used);
            let samples = signals.filter_map(|signal| {
                let value = random_cell(signal, dice);
                (!dice.one_in(3)).then(|| (signal.name.clone(), value))
            });
            let samples = samples.collect();
            // Every key ends at one time, so a check of it alone has the same end.
            let end = if is_clocked { 23 } else { 100 };
            messages.push(Message {
                key,
                time: if count == 23 { end } else { time } * unit,
                samples,
            });
            time += if is_clocked { 1 } else { dice.between(1, 4) };
        }
    }
    messages.sort_by_key(|message| message.time);
    Fleet {
        text,
        messages,
        unit,
        dag,
    }
}

fn random_cell(signal: &Signal, dice: &mut Dice) -> String {
    let cells: Vec<String> = match &signal.kind {
        SignalKind::Number if signal.integer.is_some() => (0..4).map(|it| it.to_string()).collect(),
        SignalKind::Number => (-3..=3)
            .map(|it| (f64::from(it) + 0.25).to_string())
            .collect(),
        SignalKind::Bool => vec!["false".into(), "true".into()],
        SignalKind::State(all) => all.states.iter().map(|it| it.name.clone()).collect(),
        SignalKind::Text(texts) => [texts.clone(), vec!["unlisted".into()]].concat(),
    };
    cells[dice.between(0, cells.len() as i64 - 1) as usize].clone()
}

impl Fleet {
    /// `None` if a watch refuses its spec. Among many other keys, its own keep no engines.
    pub fn watch(&self, options: &Options, is_crowded: bool) -> Option<Watch> {
        let mut watch = match Watch::new(&Spec::parse(&self.text).unwrap(), options) {
            Err(error) if error.to_string().contains("cannot be watched") => return None,
            watch => watch.unwrap(),
        };
        for other in (0..130).filter(|_| is_crowded) {
            watch.update(Some(&other.to_string()), Time::ZERO, []);
        }
        Some(watch)
    }

    /// Whether a check judges this property at the first row, and a watch its operand throughout.
    fn is_outermost_g(&self, name: &str) -> bool {
        let property = self
            .dag
            .properties
            .iter()
            .find(|it| it.name == name)
            .unwrap();
        property.horizon.is_none() && matches!(self.dag.nodes[property.root], Node::Globally(..))
    }

    fn assert_values(&self, key: &str, time: Option<Time>, values: &[(String, Value)]) {
        for (signal, value) in values {
            let earlier = self
                .messages
                .iter()
                .filter(|it| it.key == key && it.time <= time.unwrap().as_nanos());
            let held = earlier
                .flat_map(|it| &it.samples)
                .rfind(|it| it.0 == *signal);
            let shown = match value {
                Value::Number(number) => number.to_string(),
                Value::Bool(truth) => truth.to_string(),
                Value::Text(text) => text.clone(),
            };
            assert_eq!(
                held.map(|it| &it.1),
                Some(&shown),
                "{signal} at {time:?}\n{}",
                self.text
            );
        }
    }
}

/// The violations that a check finds; `None` if the spec is undefined at some row.
fn violations(fleet: &Fleet, signals: &[String]) -> Option<Stretches> {
    let mut found = Stretches::new();
    for key in KEYS {
        let mut log = format!("time,{},note\n", signals.join(","));
        for message in fleet.messages.iter().filter(|it| it.key == key) {
            let cell = |name: &String| {
                message
                    .samples
                    .iter()
                    .find(|it| it.0 == *name)
                    .map(|it| it.1.clone())
            };
            let cells: Vec<String> = signals
                .iter()
                .map(|it| cell(it).unwrap_or_default())
                .collect();
            let time = Time::from_nanos(message.time).to_string().replace('s', "");
            log += &format!("{time},{},0\n", cells.join(","));
        }
        // The alarms of `G p` are those of `p`.
        let text = fleet.text.replace("= always (x >", "= (x >");
        let spec = mstlo_check::Spec::parse(&text, &SpecOptions::default()).unwrap();
        let input = Input::reader(key, std::io::Cursor::new(log));
        let results = Check::new(spec, Default::default())
            .unwrap()
            .logs(vec![input], &|| false)
            .unwrap();
        for property in &results
            .logs()
            .iter()
            .next()?
            .findings
            .as_ref()
            .ok()?
            .properties
        {
            let own = property.violations.iter().map(|it| (it.from, it.until));
            found.insert((key.to_owned(), property.name.clone()), own.collect());
        }
    }
    Some(found)
}

pub fn send(watch: &mut Watch, message: &Message) -> Vec<Event> {
    let samples = message.samples.iter().map(|it| {
        (
            it.0.as_str(),
            it.1.parse().map_or(Sample::Text(&it.1), Sample::Number),
        )
    });
    watch.update(Some(message.key), Time::from_nanos(message.time), samples)
}

/// The messages out of order by up to `lateness`, and some of them twice.
pub fn shuffled(fleet: &Fleet, lateness: i64, dice: &mut Dice) -> Vec<Message> {
    let mut arrivals = Vec::new();
    for message in &fleet.messages {
        for _ in 0..1 + usize::from(dice.one_in(4)) {
            arrivals.push((message.time + dice.between(0, lateness), message.clone()));
        }
    }
    arrivals.sort_by_key(|it| (it.0, it.1.time));
    arrivals.into_iter().map(|it| it.1).collect()
}

#[test]
fn alarms_cover_the_violations_of_a_check() {
    let mut alarms_seen = 0;
    for seed in seeds(64) {
        let (fleet, dice) = (fleet(seed, None), &mut Dice::seeded(!seed));
        let lateness = dice.pick(&[0, 3, 10]) * fleet.unit;
        let mut options = Options::default();
        options.lateness = Time::from_nanos(lateness);
        let Some(mut watch) = fleet.watch(&options, seed % 8 == 1) else {
            continue;
        };
        let signals: Vec<String> = watch.signals().iter().map(|it| it.name.clone()).collect();
        let (messages, mut events) = (shuffled(&fleet, lateness, dice), Vec::new());
        for (index, message) in messages.iter().enumerate() {
            events.extend(send(&mut watch, message));
            let next = messages[index + 1..].iter().map(|it| it.time).min();
            // Several advances in a row let a key be passed by.
            for step in next
                .into_iter()
                .filter(|_| dice.one_in(4))
                .flat_map(|next| next - 4..next)
            {
                events.extend(watch.advance(Time::from_nanos(step)));
            }
            if dice.one_in(32) {
                watch = Watch::restore(&watch.save().unwrap()).unwrap();
            }
        }
        events.extend(watch.finish());
        let (Some(expected), 0) = (violations(&fleet, &signals), watch.stats().skipped) else {
            continue;
        };
        let context = format!(
            "seed {seed}\n{}\n{expected:?}\n{:#?}",
            fleet.text,
            crate::ids(&events)
        );
        assert_eq!(watch.stats().late, 0, "{context}");
        for ((key, property), violations) in expected {
            let is_own = |it: &&Event| {
                it.key.as_ref() == Some(&key) && it.property.as_ref() == Some(&property)
            };
            let own: Vec<&Event> = events.iter().filter(is_own).collect();
            for event in &own {
                fleet.assert_values(&key, event.start, &event.values);
                fleet.assert_values(&key, event.known_at, &event.values_now);
                // Only `age` and `sampled` let a property start before its signals have values.
                let is_whole = event.values.len() == event.values_now.len();
                assert!(is_whole || fleet.dag.reads_samples(), "{context}");
            }
            if fleet.is_outermost_g(&property) && !fleet.text.contains(UNBOUNDED) {
                assert_eq!(
                    own.is_empty(),
                    violations.is_empty(),
                    "{key} {property} {context}"
                );
                continue;
            }
            let mut violations = violations.into_iter().peekable();
            for pair in own.chunks(2) {
                assert!(
                    pair[0].kind == Kind::Raised && pair[1].kind != Kind::Raised,
                    "{context}"
                );
                let [start, end] = [pair[1].start, pair[1].end].map(|it| it.unwrap().as_nanos());
                let inside: Vec<_> =
                    std::iter::from_fn(|| violations.next_if(|it| it.0 < end)).collect();
                let ends = inside
                    .first()
                    .zip(inside.last())
                    .map(|(first, last)| (first.0, last.1));
                assert_eq!(ends, Some((start, end)), "{key} {property} {context}");
                alarms_seen += 1;
            }
            assert_eq!(violations.next(), None, "{key} {property} {context}");
        }
    }
    assert!(alarms_seen > 150, "{alarms_seen}");
}
