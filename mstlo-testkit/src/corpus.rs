//! The conformance cases of `tests/conformance`.

use std::any::Any;

use mstlo_runtime::{
    Form, RobustnessInterval, Semantics, SemanticsKind, Span, Spans, Time, row_engine::RowEngine,
};
use mstlo_spec::dag::Dag;
use serde_json::Value;

const FILES: [&str; 3] = ["future.jsonl", "full.jsonl", "pitfalls.jsonl"];

/// A formula, a trace, and what each semantics reports.
pub struct Case {
    /// Unique in the corpus.
    pub id: String,
    /// The formula as text.
    pub formula: String,
    /// In nanoseconds; `None` is timed.
    pub period: Option<i64>,
    /// The rows' times.
    pub times: Vec<Time>,
    /// The robustness at every row after `finish`.
    pub truncated: Vec<f64>,
    json: Value,
}

/// Every case of verdicts at rows.
pub fn cases() -> Vec<Case> {
    read(&FILES)
}

/// Every case of spans. Each is for [`Case::check_spans`].
pub fn span_cases() -> Vec<Case> {
    read(&["spans.jsonl"])
}

fn read(files: &[&str]) -> Vec<Case> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/conformance");
    let texts = files.iter().map(|file| {
        std::fs::read_to_string(folder.join(file)).expect("the corpus is in the checkout")
    });
    let texts: Vec<String> = texts.collect();
    let lines = texts.iter().flat_map(|text| text.lines());
    lines.map(Case::parse).collect()
}

impl Case {
    fn parse(line: &str) -> Self {
        let json: Value = serde_json::from_str(line).expect("a case is JSON");
        let text = |key: &str| json[key].as_str().expect("text").to_owned();
        let time = |value: &Value| Time::from_nanos(value.as_i64().expect("nanoseconds"));
        Self {
            id: text("id"),
            formula: text("formula"),
            period: json["period_ns"].as_i64(),
            times: list(&json["times_ns"]).iter().map(time).collect(),
            truncated: json
                .get("truncated")
                .map_or(&[][..], list)
                .iter()
                .map(number)
                .collect(),
            json,
        }
    }

    /// The case as a spec, with one property named `formula`.
    pub fn spec_text(&self) -> String {
        let period = self.period.map(|period| format!("period {period}ns;\n"));
        let period = period.unwrap_or_default();
        format!("{period}property formula = {};\n", self.formula)
    }

    /// The DAG of [`Self::spec_text`].
    pub fn dag(&self) -> Dag {
        crate::lower(&self.spec_text())
    }

    /// The values of one signal.
    pub fn column(&self, signal: &str) -> Vec<f64> {
        let values = list(&self.json["signals"][signal]);
        values.iter().map(number).collect()
    }

    /// The rows, each in the order of `dag`'s signals.
    pub fn rows(&self, dag: &Dag) -> Vec<Vec<f64>> {
        let columns: Vec<_> = dag.signals.iter().map(|s| self.column(&s.name)).collect();
        let row = |index: usize| columns.iter().map(|column| column[index]).collect();
        (0..self.times.len()).map(row).collect()
    }

    /// What feeding row number `fed` reports, open RoSI intervals included, in time order.
    pub fn expected<S: Semantics>(&self, fed: usize) -> Vec<(Time, S::Value)> {
        let index = |value: &Value| value.as_u64().expect("a row number") as usize;
        list(&self.json[format!("{:?}", S::KIND)])
            .iter()
            .filter(|entry| index(&entry[0]) == fed)
            .map(|entry| (self.times[index(&entry[1])], value::<S>(&entry[2])))
            .collect()
    }

    /// All that is settled after the last row of a case of spans, as start, end and value.
    pub fn expected_spans<S: Semantics>(&self) -> Vec<(Time, Time, S::Value)> {
        let time = |value: &Value| Time::from_nanos(value.as_i64().expect("nanoseconds"));
        let span = |entry: &Value| (time(&entry[0]), time(&entry[1]), value::<S>(&entry[2]));
        list(&self.json[format!("{:?}", S::KIND)])
            .iter()
            .map(span)
            .collect()
    }

    /// Checks the spans that this case's rows gave, in any order.
    ///
    /// # Panics
    /// If, once neighbours are joined, they are not the expected ones.
    pub fn assert_spans<S: Semantics>(&self, mut spans: Vec<Span<S::Value>>) {
        spans.sort_by_key(|span| span.start);
        spans.dedup_by(|next, span| span.absorb(next, self.period.map(Time::from_nanos)));
        let got: Vec<_> = spans.iter().map(|s| (s.start, s.end, s.value)).collect();
        let (kind, text) = (S::KIND, self.spec_text());
        assert_eq!(
            got,
            self.expected_spans::<S>(),
            "{kind:?}, case {}: {text}",
            self.id
        );
    }

    /// Like [`Self::check`], for a case of spans.
    ///
    /// # Panics
    /// If a span is wrong or missing.
    pub fn check_spans<S: Semantics>(&self, engine: &mut dyn RowEngine<S::Value, Spans>)
    where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        engine.reset();
        let mut spans = Vec::new();
        for (&time, row) in self.times.iter().zip(self.rows(&self.dag())) {
            assert_eq!(
                engine.step(time, &row, &[], &mut spans),
                Ok(()),
                "{}",
                self.id
            );
        }
        self.assert_spans::<S>(spans);
    }

    /// Resets `engine`, which was built from [`Self::dag`], and runs the case through it.
    ///
    /// # Panics
    /// If a verdict is wrong, missing, or comes at the wrong row.
    pub fn check<S: Semantics>(&self, engine: &mut dyn RowEngine<S::Value>) {
        let place = format!("{:?}, case {}: {}", S::KIND, self.id, self.spec_text());
        engine.reset();
        let mut settled = Vec::new();
        for (fed, row) in self.rows(&self.dag()).iter().enumerate() {
            let mut out = Vec::new();
            let result = engine.step(self.times[fed], row, &[], &mut out);
            assert_eq!(result, Ok(()), "row {fed} of {place}");
            settled.extend_from_slice(&out);
            engine.open(false, &mut out);
            let got: Vec<_> = out.iter().map(|v| (v.time, v.value)).collect();
            assert_eq!(got, self.expected::<S>(fed), "row {fed} of {place}");
        }
        engine.finish(&mut settled);
        settled.sort_by_key(|verdict| verdict.time);
        let times: Vec<Time> = settled.iter().map(|verdict| verdict.time).collect();
        assert_eq!(times, self.times, "each row is settled once in {place}");
        for (verdict, &margin) in settled.iter().zip(&self.truncated) {
            assert!(
                fits(&verdict.value, margin),
                "{verdict:?} after finish, but the robustness is {margin} in {place}"
            );
        }
    }
}

/// A robustness of 0 fits either Boolean.
fn fits(value: &dyn Any, margin: f64) -> bool {
    if let Some(&holds) = value.downcast_ref::<bool>() {
        margin == 0.0 || holds == (margin > 0.0)
    } else if let Some(interval) = value.downcast_ref::<RobustnessInterval>() {
        interval.lower == margin && interval.upper == margin
    } else {
        value.downcast_ref::<f64>() == Some(&margin)
    }
}

fn value<S: Semantics>(json: &Value) -> S::Value {
    let value: &dyn Any = match S::KIND {
        SemanticsKind::DelayedQuantitative => &number(json),
        SemanticsKind::Rosi => &RobustnessInterval {
            lower: number(&json[0]),
            upper: number(&json[1]),
        },
        _ => &json.as_bool().expect("a Boolean"),
    };
    *value.downcast_ref().expect("the kind fixes the value type")
}

fn list(json: &Value) -> &[Value] {
    json.as_array().expect("a list")
}

fn number(json: &Value) -> f64 {
    match json.as_str() {
        Some(infinity) => infinity.parse().expect("inf or -inf"),
        None => json.as_f64().expect("a number"),
    }
}
