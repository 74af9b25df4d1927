//! Every property on every log, a cell each.

use std::collections::HashSet;
use std::fmt::{self, Formatter};

use mstlo_logs::text::Markup;

use crate::outcome::{LogOutcome, PropertyOutcome, Status};
use crate::render::overall::Overall;
use crate::render::prose;
use crate::render::summary::{short_headroom, summaries};

/// A pass is near failing, or less far from it, below these parts of its property's usual headroom.
const NEAR: f64 = 0.15;
const NARROW: f64 = 0.5;

/// How a cell looks, the gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Error,
    Violated,
    Near,
    Undecided,
    Narrow,
    Holds,
    Untested,
}

impl Grade {
    const ALL: [Self; 7] = [
        Self::Violated,
        Self::Near,
        Self::Narrow,
        Self::Holds,
        Self::Untested,
        Self::Undecided,
        Self::Error,
    ];

    /// Its class, a mark that tells it without colour, and its words.
    fn look(self) -> (&'static str, char, &'static str) {
        match self {
            Self::Error => ("error", '!', "error"),
            Self::Violated => ("fail", '×', "violated"),
            Self::Near => ("near", '▲', "under 15% of the usual headroom"),
            Self::Undecided => ("open", '?', "undecided"),
            Self::Narrow => ("narrow", '•', "under half of it"),
            Self::Holds => ("pass", '·', "holds"),
            Self::Untested => ("idle", '○', "not tested"),
        }
    }
}

/// Grades results by their status, and by their headroom beside that of the other logs.
pub struct Grader {
    /// For each property, the median of its finite headrooms above zero.
    usual: Vec<Option<f64>>,
}

impl Grader {
    pub fn new(all: &Overall<'_>) -> Self {
        let usual = (0..all.spec.properties().len()).map(|property| {
            let outcomes = all
                .logs
                .iter()
                .filter_map(|log| log.properties().get(property));
            let values = outcomes.filter_map(|it| Some(it.headroom?.value));
            let mut values = Vec::from_iter(values.filter(|&it| it.is_finite() && it > 0.0));
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied()
        });
        Self {
            usual: usual.collect(),
        }
    }

    /// Its grade, and its headroom as a part of the usual one. The lowest pair is the worst result.
    pub fn grade(&self, property: usize, outcome: &PropertyOutcome) -> (Grade, f64) {
        let headroom = outcome.headroom.map(|it| it.value);
        let part = headroom
            .zip(self.usual[property])
            .map_or(f64::INFINITY, |(own, usual)| own / usual);
        let grade = match outcome.status {
            Status::Error => Grade::Error,
            Status::Violated => Grade::Violated,
            Status::Undecided => Grade::Undecided,
            Status::Holds if !outcome.tested => Grade::Untested,
            Status::Holds if part < NEAR => Grade::Near,
            Status::Holds if part < NARROW => Grade::Narrow,
            Status::Holds => Grade::Holds,
        };
        (grade, part)
    }
}

/// A row for each property, with its summary and a cell for each log.
pub struct Matrix<'a> {
    pub all: &'a Overall<'a>,
    pub grader: &'a Grader,
    /// The logs and properties that have a section.
    pub drawn: HashSet<(usize, usize)>,
}

impl Matrix<'_> {
    fn cell(
        &self,
        f: &mut Formatter<'_>,
        index: usize,
        log: &LogOutcome,
        property: usize,
    ) -> fmt::Result {
        let outcome = log.properties().get(property);
        let grade = outcome.map_or(Grade::Error, |it| self.grader.grade(property, it).0);
        let (class, mark, words) = grade.look();
        let words = if matches!(grade, Grade::Near | Grade::Narrow) {
            "holds"
        } else {
            words
        };
        let headroom = outcome.and_then(|it| short_headroom(it.headroom?.value));
        let headroom = headroom.map_or(String::new(), |it| format!(", headroom {it}"));
        write!(
            f,
            r#"<a class="{class}" title="{}: {words}{headroom}""#,
            Markup(&prose::title(log))
        )?;
        if self.drawn.contains(&(index, property)) {
            write!(f, r##" href="#log{index}-property{property}""##)?;
        }
        write!(f, ">{mark}</a>")
    }
}

impl fmt::Display for Matrix<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(r#"<p class="cells legend">"#)?;
        for (class, mark, words) in Grade::ALL.map(Grade::look) {
            write!(f, r#"<span><a class="{class}">{mark}</a> {words}</span> "#)?;
        }
        writeln!(f, "</p>\n<div class=\"matrix\">")?;
        for (property, summary) in summaries(self.all.spec, self.all.logs).iter().enumerate() {
            let [
                name,
                result,
                violated,
                undecided,
                _,
                untested,
                triggers,
                closest,
            ] = summary.cells();
            let class = match &*result {
                "PASS" => "holds",
                "FAIL" | "ERROR" => "violated",
                _ => "undecided",
            };
            let counts = [
                (violated, "violated"),
                (undecided, "undecided"),
                (untested, "not tested"),
                (triggers, "triggers"),
            ];
            let counts = counts
                .into_iter()
                .filter(|(number, _)| !["", "0"].contains(&&**number));
            let mut facts = Vec::from_iter(counts.map(|(number, noun)| format!("{number} {noun}")));
            facts.extend((!closest.is_empty()).then(|| format!("least headroom {closest}")));
            write!(
                f,
                r#"<div><p><span class="badge {class}">{result}</span> <b>{}</b> <small>{}</small></p><p class="cells">"#,
                Markup(&name),
                Markup(&facts.join(" · "))
            )?;
            for (index, log) in self.all.logs.iter().enumerate() {
                self.cell(f, index, log, property)?;
            }
            writeln!(f, "</p></div>")?;
        }
        writeln!(f, "</div>")
    }
}
