//! A spec as text, which needs no file.

use alloc::{format, string::String, vec::Vec};

use mstlo_spec::{Diagnostics, Formula, Spec};

use crate::{
    saved_fields,
    values::saving::{Restored, StateError},
};

/// A spec as text, which needs no file.
#[derive(Clone, Debug)]
pub struct SpecText {
    text: String,
    /// Whether the text was printed from combinators, and so has never been parsed.
    pub(crate) is_printed: bool,
    /// The patterns of each call of `only`. The text has every property.
    only: Vec<Vec<String>>,
}

saved_fields!(SpecText: text, is_printed, only);

impl SpecText {
    /// `formula` is the text of its first property, which serves for a spec made by combinators.
    pub fn new(spec: &Spec, formula: &str) -> Self {
        Self {
            text: spec.text().unwrap_or(formula).into(),
            is_printed: spec.text().is_none(),
            only: spec.patterns().to_vec(),
        }
    }

    /// Fails if it could be saved but not restored, as for a formula that is nested too deeply.
    pub fn check(&self) -> Restored {
        match self.is_printed && Formula::parse(&self.text).is_err() {
            true => Err(StateError::new(
                "the formula is too long or nested too deeply to be saved as text",
            )),
            false => Ok(()),
        }
    }

    /// The formula, if it is one and not a spec of statements.
    pub fn formula(&self) -> Option<Formula> {
        Formula::parse(&self.text).ok()
    }

    /// The spec again.
    pub fn parse(&self) -> Restored<Spec> {
        let whole = Spec::parse(&self.text);
        let whole = whole.or_else(|error| self.formula().map(Spec::from_formula).ok_or(error));
        let spec =
            whole.and_then(|whole| self.only.iter().try_fold(whole, |it, only| it.only(only)));
        spec.map_err(|error: Diagnostics| {
            StateError::new(format!("the saved spec cannot be read: {error}"))
        })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.text.capacity()
    }
}
