//! How a log is read, as text and as JSON.

use std::fmt;

use serde_json::{Value, json};

use crate::cells::SignalSummary;
use crate::text::{Exact, list, printable, quoted, with_flags};
use crate::times::TimeStyle;
use crate::times::units::{duration, unit_name};
use crate::topic::TopicSummary;
use crate::warning::Warning;

/// What [`inspect`](crate::inspect()) found. It displays as the text of `mstlo inspect`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Description {
    /// The format, and where the header is.
    pub format: String,
    /// In a long log, the columns of names and of values.
    pub long_columns: Option<(String, String)>,
    /// Where the times come from.
    pub time_column: Option<String>,
    /// The nanoseconds in a unit of times that are numbers.
    pub time_unit: Option<i64>,
    /// Nothing said that those are seconds.
    pub unit_assumed: bool,
    /// How the log writes its times.
    pub style: TimeStyle,
    /// How many records it has.
    pub rows: u64,
    /// Its first time, in nanoseconds.
    pub start: Option<i64>,
    /// Its last time.
    pub end: Option<i64>,
    /// The median of the nanoseconds between rows, to within an eighth.
    pub usual_gap: Option<i64>,
    /// The most nanoseconds between two rows.
    pub longest_gap: Option<i64>,
    /// Every signal. The columns of the time are left out.
    pub signals: Vec<SignalSummary>,
    /// The topics of a recording.
    pub topics: Vec<TopicSummary>,
    /// What was assumed or skipped, and what a check would refuse.
    pub warnings: Vec<String>,
    /// The same, each with its code.
    pub coded_warnings: Vec<Warning>,
}

impl Description {
    /// The JSON of `mstlo inspect`. Times are seconds, or strings if the log has dates or clocks.
    pub fn to_json(&self) -> Value {
        let seconds = |nanos: i64| {
            TimeStyle::Seconds
                .plain(nanos)
                .to_string()
                .parse::<Value>()
                .ok()
        };
        let time = |nanos: i64| match self.style {
            TimeStyle::Seconds => seconds(nanos),
            style => Some(style.plain(nanos).to_string().into()),
        };
        let number = |value: f64| match value.is_finite() {
            true => json!(value),
            false => json!(value.to_string()),
        };
        let signals = self.signals.iter().map(|signal| {
            json!({
                "name": signal.name,
                "type": signal.value_type.name(),
                "count": signal.count,
                "min": signal.range.map(|(low, _)| number(low)),
                "max": signal.range.map(|(_, high)| number(high)),
                "texts": signal.texts,
            })
        });
        let topics = self.topics.iter().map(|topic| {
            let signals = &self.signals[topic.signals.clone()];
            json!({
                "name": topic.name,
                "type": topic.type_name,
                "messages": topic.messages,
                "rate": topic.rate(),
                "start": topic.start.and_then(time),
                "end": topic.end.and_then(time),
                "longest_gap": topic.longest_gap.and_then(seconds),
                "signals": Vec::from_iter(signals.iter().map(|signal| &signal.name)),
                "problem": topic.problem,
            })
        });
        json!({
            "format": self.format,
            "signal_column": self.long_columns.as_ref().map(|(names, _)| names),
            "value_column": self.long_columns.as_ref().map(|(_, values)| values),
            "time_column": self.time_column,
            "time_unit": self.time_unit.map(unit_name),
            "time_unit_assumed": self.unit_assumed,
            "rows": self.rows,
            "start": self.start.and_then(time),
            "end": self.end.and_then(time),
            "usual_gap": self.usual_gap.and_then(seconds),
            "longest_gap": self.longest_gap.and_then(seconds),
            "signals": Vec::from_iter(signals),
            "topics": Vec::from_iter(topics),
            "warnings": self.warnings,
        })
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "format: {}", printable(&self.format))?;
        if let Some((names, values)) = &self.long_columns {
            writeln!(
                f,
                "layout: long, with names in {} and values in {}",
                quoted(names),
                quoted(values)
            )?;
        }
        let unit = match (self.style, self.time_unit.map(unit_name)) {
            _ if self.unit_assumed => {
                with_flags(", taken for seconds (⟦time-unit⟧ sets another unit)")
            }
            (TimeStyle::Seconds, Some(unit)) => format!(", in {unit}"),
            (TimeStyle::Seconds, None) => String::new(),
            (TimeStyle::Clock, _) => ", times of day or durations".into(),
            (TimeStyle::Date { offset: None }, _) => ", dates without a zone".into(),
            (TimeStyle::Date { .. }, _) => ", dates".into(),
        };
        match &self.time_column {
            Some(column) => writeln!(f, "time:   {}{unit}", quoted(column))?,
            None => writeln!(f, "time:   none")?,
        }
        write!(f, "rows:   {}", self.rows)?;
        if let (Some(start), Some(end)) = (self.start, self.end) {
            let span = duration(end.saturating_sub(start));
            write!(
                f,
                ", {} to {} ({span})",
                self.style.readable(start),
                self.style.readable(end)
            )?;
        }
        if let (Some(usual), Some(longest)) = (self.usual_gap, self.longest_gap) {
            write!(
                f,
                "\ngaps:   usually {}, at most {}",
                duration(usual),
                duration(longest)
            )?;
        }
        let names = Vec::from_iter(self.signals.iter().map(|signal| printable(&signal.name)));
        let width = names
            .iter()
            .map(|name| name.chars().count())
            .fold(6, usize::max)
            .min(72);
        writeln!(
            f,
            "\n\n{:width$}  type     {:>8}  values",
            "signal", "count"
        )?;
        let mut topics = self.topics.iter().peekable();
        for (index, (name, signal)) in names.iter().zip(&self.signals).enumerate() {
            while let Some(topic) = topics.next_if(|topic| topic.signals.start <= index) {
                writeln!(f, "\n{topic}")?;
            }
            let range = signal
                .range
                .map(|(low, high)| format!("{} to {}", Exact(low), Exact(high)));
            let texts = (!signal.texts.is_empty()).then(|| list(&signal.texts));
            let values = Vec::from_iter(range.into_iter().chain(texts)).join(", and ");
            let line = format!(
                "{name:width$}  {:7}  {:8}  {values}",
                signal.value_type.name(),
                signal.count
            );
            writeln!(f, "{}", line.trim_end())?;
        }
        topics.try_for_each(|topic| writeln!(f, "\n{topic}"))
    }
}
