//! Every property on every log, a cell each.

use std::collections::HashSet;
use std::fmt::{self, Formatter};

use mstlo_logs::text::{Markup, count, printable};

use super::badge::Badge;
use crate::outcome::{LogOutcome, PropertyOutcome, Status};
use crate::render::overall::Overall;
use crate::render::prose;
use crate::render::summary::{NEAR, PropertySummary, Standing, short_headroom, summaries};

/// A pass is narrow below this part of its property's usual headroom.
const NARROW: f64 = 0.5;
/// A page with more cells than these draws them small, so that more properties are in view.
const LARGE_CELLS: usize = 2000;
/// Each small cell names its log, so a long path would multiply the size of the page.
const MAX_TITLE_CHARS: usize = 40;
/// How many properties a line of the digest names.
const MAX_NAMED: usize = 8;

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
            Self::Near => ("near", '▲', "near miss: under 15% of the usual headroom"),
            Self::Undecided => ("open", '?', "undecided"),
            Self::Narrow => ("narrow", '•', "under half of it"),
            Self::Holds => ("pass", '·', "holds"),
            Self::Untested => ("idle", '○', "not tested"),
        }
    }
}

/// Grades results by their status, and by their headroom beside that of the other logs.
pub struct Grader<'a>(Vec<PropertySummary<'a>>);

impl<'a> Grader<'a> {
    pub fn new(all: &Overall<'a>) -> Self {
        Self(summaries(all.spec, all.logs))
    }

    /// Its grade, and its headroom as a part of the usual one. The lowest pair is the worst result.
    pub fn grade(&self, property: usize, outcome: &PropertyOutcome) -> (Grade, f64) {
        let headroom = outcome.headroom.map(|it| it.value);
        let part = headroom
            .zip(self.0[property].usual_headroom)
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
    pub grader: &'a Grader<'a>,
    /// The logs and properties that have a section.
    pub drawn: HashSet<(usize, usize)>,
}

impl Matrix<'_> {
    fn cell(
        &self,
        f: &mut Formatter<'_>,
        index: usize,
        (log, title): (&LogOutcome, &str),
        property: usize,
    ) -> fmt::Result {
        let outcome = log.properties().get(property);
        let grade = outcome.map_or(Grade::Error, |it| self.grader.grade(property, it).0);
        let (class, mark, words) = grade.look();
        let is_close = matches!(grade, Grade::Near | Grade::Narrow);
        let words = if is_close { "holds" } else { words };
        let headroom = outcome.and_then(|it| short_headroom(it.headroom?.value));
        let headroom = headroom.map_or(String::new(), |it| format!(", headroom {it}"));
        write!(
            f,
            r#"<a class="{class}" title="{title}: {words}{headroom}""#
        )?;
        if self.drawn.contains(&(index, property)) {
            write!(f, r##" href="#log{index}-property{property}""##)?;
        }
        write!(f, ">{mark}</a>")
    }

    /// A line for each kind of property that needs a look, so that no screen is too small for them.
    fn digest(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let summaries = || self.grader.0.iter().enumerate();
        let gravest = [Status::Error, Status::Violated, Status::Undecided].map(Standing::Is);
        let gravest = gravest.into_iter().chain([Standing::Untested]);
        let mut lines = Vec::from_iter(gravest.map(|standing| {
            let alike = summaries().filter(|it| it.1.standing() == standing);
            (Badge::of_standing(standing), Vec::from_iter(alike))
        }));
        let near = summaries().filter(|it| it.1.is_near_miss());
        lines.push((Badge::NEAR_MISS, near.collect()));
        for (badge, properties) in lines.iter().filter(|line| !line.1.is_empty()) {
            write!(f, r#"<p class="digest">{badge}"#)?;
            for (index, summary) in properties.iter().take(MAX_NAMED) {
                let name = printable(summary.name);
                write!(f, r##" <a href="#property{index}">{}</a>"##, Markup(&name))?;
            }
            if let more @ 1.. = properties.len().saturating_sub(MAX_NAMED) {
                write!(f, " and {more} more")?;
            }
            writeln!(f, "</p>")?;
        }
        Ok(())
    }
}

/// The end of a long title, which tells it from the others.
fn last_chars(title: String) -> String {
    match title.char_indices().nth_back(MAX_TITLE_CHARS - 1) {
        Some((start @ 1.., _)) => format!("…{}", &title[start..]),
        _ => title,
    }
}

/// What stands under a property's name.
fn facts(summary: &PropertySummary<'_>) -> String {
    let counts = [
        (summary.errors, "with an error"),
        (summary.violated, "violated"),
        (summary.undecided, "undecided"),
        (summary.untested, prose::NOT_TESTED),
    ];
    let counts = counts.into_iter().filter(|&(number, _)| number > 0);
    let mut facts = Vec::from_iter(counts.map(|(number, words)| format!("{number} {words}")));
    facts.extend((summary.triggers.filter(|&it| it > 0)).map(|it| count(it, "trigger")));
    facts.extend((summary.least_headroom()).map(|it| format!("least headroom {it}")));
    facts.join(" · ")
}

impl fmt::Display for Matrix<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.digest(f)?;
        f.write_str(r#"<p class="cells legend">"#)?;
        for (class, mark, words) in Grade::ALL.map(Grade::look) {
            write!(f, r#"<span><a class="{class}">{mark}</a> {words}</span> "#)?;
        }
        let is_dense = self.grader.0.len() * self.all.logs.len() > LARGE_CELLS;
        let titles = Vec::from_iter(self.all.logs.iter().map(|log| match is_dense {
            true => Markup(&last_chars(prose::title(log))).to_string(),
            false => Markup(&prose::title(log)).to_string(),
        }));
        let class = if is_dense { "matrix dense" } else { "matrix" };
        writeln!(f, "</p>\n<div class=\"{class}\">")?;
        for (property, summary) in self.grader.0.iter().enumerate() {
            write!(
                f,
                r#"<div id="property{property}"><p>{} <b>{}</b> <small>{}</small></p><p class="cells">"#,
                Badge::of_standing(summary.standing()),
                Markup(&printable(summary.name)),
                Markup(&facts(summary))
            )?;
            for (index, log) in self.all.logs.iter().enumerate() {
                self.cell(f, index, (log, &titles[index]), property)?;
            }
            writeln!(f, "</p></div>")?;
        }
        writeln!(f, "</div>")
    }
}
