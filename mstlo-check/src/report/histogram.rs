//! Response times and measures over all logs, as histograms.

use std::fmt::{self, Formatter};

use mstlo_logs::SECOND;
use mstlo_logs::text::{Markup, count, rounded};

use super::lane::Scale;
use crate::render::overall::Overall;

const BINS: usize = 40;
const HEIGHT: f64 = 100.0;
/// A bar of one value among thousands must still show.
const LEAST_BAR: f64 = 4.0;
const MAX_HISTOGRAMS: usize = 200;

/// The values of one quantity.
#[derive(Default)]
pub struct Histogram {
    title: String,
    unit: &'static str,
    /// The first few of each log, and its extremes.
    values: Vec<f64>,
    /// How many there are in all.
    count: u64,
    unanswered: u64,
    deadline: Option<f64>,
}

/// One for each property that has response times, and one for each measure that has values.
pub fn histograms(all: &Overall<'_>) -> Vec<Histogram> {
    let seconds = |nanos: i64| nanos as f64 / SECOND as f64;
    let mut histograms = Vec::new();
    for (index, name) in all.spec.properties().enumerate() {
        let mut histogram = Histogram::new(format!("Response times of {name}"), " s");
        let outcomes = all.logs.iter().filter_map(|it| it.properties().get(index));
        for response in outcomes.filter_map(|outcome| outcome.response.as_ref()) {
            let extremes = [response.min, response.max].map(|it| it.map(seconds));
            let times = response.times.iter().copied().map(seconds);
            histogram.add(times, response.count, extremes);
            histogram.unanswered += response.unanswered;
            histogram.deadline = response.deadline.map(seconds);
        }
        histograms.push(histogram);
    }
    let findings = || all.logs.iter().filter_map(|log| log.findings.as_ref().ok());
    for (index, first) in findings().take(1).flat_map(|it| &it.measures).enumerate() {
        let mut histogram = Histogram::new(format!("Measure {}", first.name), "");
        for measure in findings().filter_map(|it| it.measures.get(index)) {
            let values = measure.values.iter().map(|&(_, value)| value);
            histogram.add(values, measure.count, [measure.min, measure.max]);
        }
        histograms.push(histogram);
    }
    histograms.retain(|it| !it.values.is_empty());
    histograms.truncate(MAX_HISTOGRAMS);
    histograms
}

impl Histogram {
    fn new(title: String, unit: &'static str) -> Self {
        Self {
            title,
            unit,
            ..Self::default()
        }
    }

    /// Takes the values that one log lists, of `count`. Its extremes are drawn even if it does not list them.
    fn add(&mut self, listed: impl Iterator<Item = f64>, count: u64, extremes: [Option<f64>; 2]) {
        let mut values = Vec::from_iter(listed);
        for extreme in extremes.into_iter().flatten() {
            values.extend((!values.contains(&extreme)).then_some(extreme));
        }
        self.values
            .extend(values.into_iter().filter(|it| it.is_finite()));
        self.count += count;
    }
}

impl fmt::Display for Histogram {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let spanned = self.values.iter().copied().chain(self.deadline);
        let scale = Scale::spanning(spanned).expect("a histogram has values");
        let along = |value| scale.fraction(value) * BINS as f64;
        let mut bins = [[0_usize; 2]; BINS];
        for &value in &self.values {
            let is_late = self.deadline.is_some_and(|deadline| value > deadline);
            bins[(along(value) as usize).min(BINS - 1)][usize::from(is_late)] += 1;
        }
        let label = |value| format!("{}{}", rounded(value, 4), self.unit);
        let mut facts = vec![count(self.count, "value")];
        let drawn = self.values.len() as u64;
        facts.extend((drawn < self.count).then(|| format!("{drawn} drawn")));
        facts.extend((self.deadline).map(|it| format!("deadline {}, dashed", label(it))));
        let late = bins.iter().map(|bin| bin[1]).sum::<usize>();
        facts.extend((late > 0).then(|| format!("{late} late")));
        facts.extend((self.unanswered > 0).then(|| format!("{} unanswered", self.unanswered)));
        write!(
            f,
            r#"<figure class="histogram"><figcaption><b>{}</b> <small>{}</small></figcaption><svg viewBox="0 0 {BINS} {HEIGHT}" preserveAspectRatio="none" aria-hidden="true">"#,
            Markup(&self.title),
            facts.join(" · ")
        )?;
        let most = bins.iter().map(|bin| bin[0] + bin[1]).max().unwrap_or(1);
        for (x, bin) in bins.iter().enumerate() {
            let mut foot = HEIGHT;
            for (&number, class) in bin.iter().zip(["bar", "bar late"]).filter(|it| *it.0 > 0) {
                let height = ((HEIGHT - LEAST_BAR) * number as f64 / most as f64).max(LEAST_BAR);
                write!(
                    f,
                    r#"<path class="{class}" d="M{x} {foot:.1}h.9v-{height:.1}h-.9z"/>"#
                )?;
                foot -= height;
            }
        }
        if let Some(x) = self.deadline.map(along) {
            write!(f, r#"<path class="deadline" d="M{x:.2} 0V{HEIGHT}"/>"#)?;
        }
        writeln!(
            f,
            r#"</svg><div class="ends"><span>{}</span><span>{}</span></div></figure>"#,
            label(scale.low),
            label(scale.high)
        )
    }
}
