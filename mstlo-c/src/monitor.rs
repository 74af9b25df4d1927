//! One spec, checked and ready to be written as Rust and as C.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
};

use mstlo_spec::{
    Diagnostic, Diagnostics, Spec,
    dag::{Dag, Timing},
    limits::DEFAULT_STATE_BYTES,
    plan::Plan,
};

use crate::{
    names::Names,
    options::{Form, Options, Semantics},
};

pub(crate) struct Monitor<'a> {
    pub path: &'a Path,
    pub options: &'a Options,
    pub doc: String,
    pub dag: Dag,
    pub horizon_ns: i64,
    pub names: Names,
    /// The spec's warnings, and its notes.
    pub remarks: [Diagnostics; 2],
    /// The generated `pub mod spec`.
    pub module: String,
    /// Differs between builds whose headers and libraries must not be mixed.
    pub fingerprint: u32,
}

impl<'a> Monitor<'a> {
    pub fn load(path: &'a Path, options: &'a Options) -> Result<Self, Diagnostics> {
        let spec = Spec::load_for_codegen(path, &path.display().to_string())?;
        let dag = spec.lower(&mstlo_spec::Options::default())?;
        if dag.timing == (Timing::Timed { min_gap: None }) {
            let error = Diagnostic::error(format!(
                "`{}` has neither a `period` nor a `min_gap`, so its monitor has no fixed size",
                path.display()
            ));
            let help = "add `period 10ms;` if rows come at a steady rate, \
                        or else `min_gap 10ms;` with the least time between two rows";
            return Err(error.help(help).into());
        }
        let plan = match options.form() {
            Form::Rows => Plan::new(&dag),
            Form::Spans | Form::Alarms => Plan::new(&dag).for_spans(&dag),
        };
        plan.check_size(&dag, options.semantics.footprint(), DEFAULT_STATE_BYTES)
            .map_err(|error| spec.error_at_property(error.property, error))?;
        let names = Names::new(path, options.prefix.as_deref().unwrap_or_default(), &dag)?;
        let module = mstlo_codegen::module_source(&spec, "spec", DEFAULT_STATE_BYTES)?;
        let warnings = spec.warnings();
        if options.deny_warnings && !warnings.is_empty() {
            return Err(warnings);
        }
        let mut hasher = DefaultHasher::new();
        let choices = (
            options.semantics as u8,
            options.form() as u8,
            options.stamped,
        );
        (
            env!("MSTLO_SOURCES_HASH"),
            &module,
            choices,
            &options.target,
        )
            .hash(&mut hasher);
        Ok(Self {
            path,
            options,
            doc: spec.doc().to_owned(),
            horizon_ns: plan.horizon.saturating_mul(dag.timing.tick()),
            dag,
            names,
            remarks: [warnings, spec.notes()],
            module,
            fingerprint: hasher.finish() as u32,
        })
    }

    pub fn period(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { period } => Some(period),
            Timing::Timed { .. } => None,
        }
    }

    /// The symbol behind `init`, whose fingerprint makes a stale header fail to link.
    pub fn init_symbol(&self) -> String {
        format!("{}_init_{:08x}", self.names.prefix, self.fingerprint)
    }

    /// What its callbacks get, as the end of a C name.
    pub fn report(&self) -> &'static str {
        match self.options.form() {
            Form::Rows => "verdict",
            Form::Spans => "span",
            Form::Alarms => "alarm",
        }
    }

    /// The functions that report verdicts.
    pub fn calls(&self) -> Vec<Call> {
        let mut calls = match self.period() {
            None => vec![STEP, ADVANCE],
            Some(_) if self.options.stamped => vec![STAMPED_STEP],
            Some(_) => vec![TICK],
        };
        if self.options.semantics == Semantics::Rosi {
            calls.extend(OPEN_INSTANTS);
        }
        calls.push(FINISH);
        calls
    }
}

/// A method of the Rust monitor that takes a callback, and the C function of the same name.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub name: &'static str,
    pub doc: &'static str,
    pub takes_time: bool,
    pub takes_row: bool,
    /// Whether it reports a robustness, whatever the semantics' verdicts are.
    pub is_nominal: bool,
}

impl Call {
    const fn plain(name: &'static str, doc: &'static str) -> Self {
        Self {
            name,
            doc,
            takes_time: false,
            takes_row: false,
            is_nominal: false,
        }
    }
}

const TICK: Call = Call {
    takes_row: true,
    ..Call::plain(
        "tick",
        "Takes the next row, and reports each new verdict. Row k is at k periods.",
    )
};

const STEP: Call = Call {
    takes_time: true,
    takes_row: true,
    ..Call::plain(
        "step",
        "Takes the row at `time_ns`, at least `min_gap` after the last, and reports each new verdict.",
    )
};

const STAMPED_STEP: Call = Call {
    doc: "Takes the row at `time_ns`, a period after the last to within 25%, and reports each new verdict.",
    ..STEP
};

const ADVANCE: Call = Call {
    takes_time: true,
    ..Call::plain(
        "advance",
        "Says that every signal keeps its value through `time_ns`, and reports what that decides.",
    )
};

const FINISH: Call = Call::plain(
    "finish",
    "Ends the trace: settles every open instant, with the windows cut. More rows need a reset.",
);

const OPEN_INSTANTS: [Call; 3] = [
    Call::plain("open", "Reports the interval of every open instant."),
    Call::plain(
        "oldest_open",
        "Reports the interval of each property's oldest open instant.",
    ),
    Call {
        is_nominal: true,
        ..Call::plain(
            "nominal",
            "Reports the robustness that each open instant would have if the trace ended now.",
        )
    },
];
