//! The methods of a Rust monitor that take a callback. Each is a C function of the same name.

use crate::options::{Form, Options, Semantics};

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub name: &'static str,
    pub doc: &'static str,
    /// What it takes between the monitor and the callback.
    pub parameters: &'static [Parameter],
    /// Whether it reports a robustness, whatever the semantics' verdicts are.
    pub is_nominal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parameter {
    Time,
    Row,
    /// A row, and which of its signals have no sample.
    PartialRow,
    /// The most rows that may have been lost.
    Most,
}

pub(crate) fn of(options: &Options, is_clocked: bool) -> Vec<Call> {
    let mut calls = match is_clocked {
        false => vec![STEP, STEP_PARTIAL, ADVANCE],
        true if options.stamped => vec![STAMPED_STEP, STEP_PARTIAL, FILL_GAP],
        true => vec![TICK, TICK_PARTIAL],
    };
    if options.semantics == Semantics::Rosi {
        calls.extend(OPEN_INSTANTS);
    }
    calls.push(FINISH);
    if options.form() == Form::Alarms {
        calls.push(RESET_WITH);
    }
    calls
}

const fn call(name: &'static str, parameters: &'static [Parameter], doc: &'static str) -> Call {
    Call {
        name,
        doc,
        parameters,
        is_nominal: false,
    }
}

const TICK: Call = call(
    "tick",
    &[Parameter::Row],
    "Takes the next row, and reports each new verdict. Row k is at k periods.",
);

const STEP: Call = call(
    "step",
    &[Parameter::Time, Parameter::Row],
    "Takes the row at `time_ns`, at least `min_gap` after the last, and reports each new verdict.",
);

const STAMPED_STEP: Call = Call {
    doc: "Takes the row at `time_ns`, a period after the last to within 25%, and reports each new verdict.",
    ..STEP
};

const TICK_PARTIAL: Call = call(
    "tick_partial",
    &[Parameter::PartialRow],
    "The same, but a signal that is NaN or `missing` has no sample, and keeps its value.\n\
     `missing` may be NULL.",
);

const STEP_PARTIAL: Call = Call {
    name: "step_partial",
    parameters: &[Parameter::Time, Parameter::PartialRow],
    ..TICK_PARTIAL
};

const FILL_GAP: Call = call(
    "fill_gap",
    &[Parameter::Time, Parameter::Most],
    "Makes up for the rows that were lost before one at `time_ns`: every signal keeps its value.\n\
     It gives MSTLO_OFF_PERIOD if over `most` were lost.",
);

const ADVANCE: Call = call(
    "advance",
    &[Parameter::Time],
    "Says that every signal keeps its value through `time_ns`, and reports what that decides.",
);

const FINISH: Call = call(
    "finish",
    &[],
    "Ends the trace: settles every open instant, with the windows cut. More rows need a reset.",
);

const RESET_WITH: Call = call(
    "reset_with",
    &[],
    "Reports each alarm that is raised as unresolved, and then forgets the trace.",
);

const OPEN_INSTANTS: [Call; 3] = [
    call("open", &[], "Reports the interval of every open instant."),
    call(
        "oldest_open",
        &[],
        "Reports the interval of each property's oldest open instant.",
    ),
    Call {
        is_nominal: true,
        ..call(
            "nominal",
            &[],
            "Reports the robustness that each open instant would have if the trace ended now.",
        )
    },
];
