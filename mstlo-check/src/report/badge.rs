//! A status as a coloured word.

use std::fmt::{self, Formatter};

use crate::outcome::{PropertyOutcome, Status};
use crate::render::prose;
use crate::render::summary::Standing;

pub struct Badge {
    class: &'static str,
    label: &'static str,
}

impl Badge {
    pub const NEAR_MISS: Self = Self {
        class: "near-miss",
        label: "NEAR MISS",
    };

    pub fn of_standing(standing: Standing) -> Self {
        match standing {
            Standing::Is(status) => Self::of(status),
            Standing::Untested => Self::untested(standing.label()),
        }
    }

    fn untested(label: &'static str) -> Self {
        Self {
            label,
            ..Self::of(Status::Undecided)
        }
    }

    pub fn of(status: Status) -> Self {
        let class = match status {
            Status::Holds => "holds",
            Status::Undecided => "undecided",
            Status::Violated | Status::Error => "violated",
        };
        let label = status.label();
        Self { class, label }
    }

    pub fn of_property(outcome: &PropertyOutcome) -> Self {
        match prose::is_untested_pass(outcome) {
            true => Self::untested("PASS (not tested)"),
            false => Self::of(outcome.status),
        }
    }
}

impl fmt::Display for Badge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { class, label } = self;
        write!(f, r#"<span class="badge {class}">{label}</span>"#)
    }
}
