//! Numbers for texts that are not known in advance.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The different texts of a signal, numbered from 1 as they are read. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary(Arc<Mutex<HashMap<String, usize>>>);

impl Vocabulary {
    /// The texts so far, in the order of their numbers.
    pub fn texts(&self) -> Vec<String> {
        let codes = self.codes();
        let mut texts = vec![String::new(); codes.len()];
        for (text, code) in codes.iter() {
            texts[code - 1].clone_from(text);
        }
        texts
    }

    pub(crate) fn code(&self, text: &str) -> f64 {
        let mut codes = self.codes();
        let (known, next) = (codes.get(text).copied(), codes.len() + 1);
        known.unwrap_or_else(|| *codes.entry(text.into()).or_insert(next)) as f64
    }

    fn codes(&self) -> MutexGuard<'_, HashMap<String, usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Vocabulary {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
