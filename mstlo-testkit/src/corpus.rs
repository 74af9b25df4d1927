//! The conformance cases of `tests/conformance`.

use std::{any::Any, fmt::Debug};

use mstlo_runtime::{
    Form, RobustnessInterval, Semantics, SemanticsKind, Span, Spans, Time, row_engine::TakesRows,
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
    /// The statements that the formula needs, if any.
    pub declarations: String,
    /// What makes it a family of one, as ` for i in 1..2` does, or else empty.
    pub family: String,
    /// In nanoseconds; `None` is timed.
    pub period: Option<i64>,
    /// The rows' times.
    pub times: Vec<Time>,
    /// The robustness at every row after `finish`.
    pub truncated: Vec<f64>,
    /// How far a margin may be from the expected one.
    pub tolerance: f64,
    json: Value,
}

/// The cases of verdicts at rows whose margins are exact.
pub fn cases() -> Vec<Case> {
    read(&FILES)
}

/// The cases of functions, whose margins depend on rounding.
pub fn language_cases() -> Vec<Case> {
    let mut cases = read(&["language.jsonl", "written.jsonl", "declared.jsonl"]);
    cases.iter_mut().for_each(|case| case.tolerance = 1e-9);
    cases
}

/// Every case of verdicts at rows.
pub fn all_cases() -> Vec<Case> {
    cases().into_iter().chain(language_cases()).collect()
}

/// Every case of spans. Each is for [`Case::check_spans`].
pub fn span_cases() -> Vec<Case> {
    read(&["spans.jsonl", "written-spans.jsonl"])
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
        let optional = |key: &str| json[key].as_str().unwrap_or_default().to_owned();
        let time = |value: &Value| Time::from_nanos(value.as_i64().expect("nanoseconds"));
        Self {
            id: text("id"),
            formula: text("formula"),
            declarations: optional("declarations"),
            family: optional("family"),
            period: json["period_ns"].as_i64(),
            times: list(&json["times_ns"]).iter().map(time).collect(),
            truncated: json
                .get("truncated")
                .map_or(&[][..], list)
                .iter()
                .map(number)
                .collect(),
            tolerance: 0.0,
            json,
        }
    }

    /// The case as a spec, with one property named `formula`.
    pub fn spec_text(&self) -> String {
        let period = self.period.map(|period| format!("period {period}ns;\n"));
        let period = period.unwrap_or_default();
        format!("{period}{}{}", self.declarations, self.property("formula"))
    }

    /// The statement of its property, under this name.
    pub fn property(&self, name: &str) -> String {
        format!("property {name:?}{} = {};\n", self.family, self.formula)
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

    /// The rows, each in the order of `dag`'s signals. Those that the case lacks are held at 1.
    pub fn rows(&self, dag: &Dag) -> Vec<Vec<f64>> {
        let column = |name: &str| self.json["signals"].get(name).map(|_| self.column(name));
        let columns: Vec<_> = dag.signals.iter().map(|s| column(&s.name)).collect();
        let value = |column: &Option<Vec<f64>>, row| column.as_ref().map_or(1.0, |it| it[row]);
        let row = |row: usize| columns.iter().map(|column| value(column, row)).collect();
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
    pub fn check_spans<S: Semantics>(&self, engine: &mut dyn TakesRows<S::Value, Spans>)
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
    pub fn check<S: Semantics>(&self, engine: &mut dyn TakesRows<S::Value>) {
        self.check_property::<S>(engine, &self.dag(), 0);
    }

    /// [`Self::check`], where the case is one `property` of the engine's `dag`.
    ///
    /// # Panics
    /// As that does.
    pub fn check_property<S: Semantics>(
        &self,
        engine: &mut dyn TakesRows<S::Value>,
        dag: &Dag,
        property: usize,
    ) {
        let place = format!("{:?}, case {}: {}", S::KIND, self.id, self.spec_text());
        engine.reset();
        let mut settled = Vec::new();
        for (fed, row) in self.rows(dag).iter().enumerate() {
            let mut out = Vec::new();
            let result = engine.step(self.times[fed], row, &[], &mut out);
            assert_eq!(result, Ok(()), "row {fed} of {place}");
            settled.extend_from_slice(&out);
            engine.open(false, &mut out);
            out.retain(|verdict| verdict.property == property);
            let got: Vec<_> = out.iter().map(|v| (v.time, v.value)).collect();
            self.assert_reported::<S>(fed, &got);
        }
        engine.finish(&mut settled);
        settled.retain(|verdict| verdict.property == property);
        settled.sort_by_key(|verdict| verdict.time);
        let times: Vec<Time> = settled.iter().map(|verdict| verdict.time).collect();
        assert_eq!(times, self.times, "each row is settled once in {place}");
        for (verdict, &margin) in settled.iter().zip(&self.truncated) {
            assert!(
                self.fits(&verdict.value, margin),
                "{verdict:?} after finish, but the robustness is {margin} in {place}"
            );
        }
    }

    /// Checks what feeding row number `fed` reported.
    ///
    /// # Panics
    /// If it is not [`Self::expected`].
    pub fn assert_reported<S: Semantics>(&self, fed: usize, got: &[(Time, S::Value)]) {
        let expected = self.expected::<S>(fed);
        let same = |(a, b): (&(Time, _), &(Time, _))| a.0 == b.0 && self.agree(&a.1, &b.1);
        assert!(
            got.len() == expected.len() && got.iter().zip(&expected).all(same),
            "{:?}, row {fed} of {}: {}\n     got {got:?}\nexpected {expected:?}",
            S::KIND,
            self.id,
            self.formula,
        );
    }

    /// Checks a column of Booleans or margins.
    ///
    /// # Panics
    /// If a value differs by more than the tolerance.
    pub fn assert_values<V: Any + Debug>(&self, got: &[V], expected: &[V]) {
        assert!(
            got.len() == expected.len() && got.iter().zip(expected).all(|(a, b)| self.agree(a, b)),
            "{}: {}\n     got {got:?}\nexpected {expected:?}",
            self.id,
            self.formula,
        );
    }

    /// Whether two verdicts of one type are the same, within the tolerance.
    fn agree<V: Any>(&self, a: &V, b: &V) -> bool {
        let near = |a: f64, b: f64| a == b || (a - b).abs() <= self.tolerance;
        let ([a_lower, a_upper], [b_lower, b_upper]) = (ends(a), ends(b));
        near(a_lower, b_lower) && near(a_upper, b_upper)
    }

    /// A robustness of 0 fits either Boolean.
    fn fits(&self, value: &dyn Any, margin: f64) -> bool {
        match value.downcast_ref::<bool>() {
            Some(&holds) => margin == 0.0 || holds == (margin > 0.0),
            None => ends(value).iter().all(|end| self.agree(end, &margin)),
        }
    }
}

/// A verdict of any semantics, as an interval.
fn ends(value: &dyn Any) -> [f64; 2] {
    if let Some(&holds) = value.downcast_ref::<bool>() {
        [f64::from(holds); 2]
    } else if let Some(interval) = value.downcast_ref::<RobustnessInterval>() {
        [interval.lower, interval.upper]
    } else {
        [*value.downcast_ref::<f64>().expect("a margin"); 2]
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
