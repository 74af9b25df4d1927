//! One spec, checked and ready to be written as Rust and as C.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
};

use mstlo_spec::{
    Diagnostic, Diagnostics, Spec,
    dag::{Dag, Timing},
    limits::DEFAULT_STATE_BYTES,
    plan::Plan,
};

use crate::{
    calls::{self, Call},
    names::Names,
    options::{Form, Options, Semantics},
};

pub(crate) struct Monitor<'a> {
    pub path: &'a Path,
    pub used_files: Vec<PathBuf>,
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
        let prefix = options.prefix.as_deref().unwrap_or_default();
        let names = Names::new(path, prefix, spec.text().unwrap_or_default(), &dag)?;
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
            used_files: spec.used_files().to_vec(),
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

    /// Whether it has `tick_block`.
    pub fn takes_blocks(&self) -> bool {
        use Semantics::{DelayedQualitative, DelayedQuantitative};
        let options = self.options;
        self.period().is_some()
            && !options.stamped
            && options.form() == Form::Rows
            && matches!(options.semantics, DelayedQuantitative | DelayedQualitative)
    }

    /// The functions that report verdicts.
    pub fn calls(&self) -> Vec<Call> {
        calls::of(self.options, self.period().is_some())
    }
}
