//! Hears Ctrl-C while the GIL is released.

use std::{
    sync::{Mutex, OnceLock},
    time::{Duration, Instant},
};

use pyo3::prelude::*;

/// Taking the GIL can mean waiting for another thread, so it is done no more often than this.
pub const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Remembers the exception that a signal handler raised.
pub struct Interrupt {
    last_poll: Mutex<Instant>,
    raised: OnceLock<PyErr>,
}

impl Interrupt {
    /// Runs `work` without the GIL. If it was interrupted, its result gives way to the exception.
    pub fn detach<T: Send>(py: Python<'_>, work: impl Send + FnOnce(&Self) -> T) -> PyResult<T> {
        let interrupt = Self {
            last_poll: Mutex::new(Instant::now()),
            raised: OnceLock::new(),
        };
        let result = py.detach(|| work(&interrupt));
        interrupt.raised.into_inner().map_or(Ok(result), Err)
    }

    /// Runs Python's signal handlers now and then, and says whether one raised. It is for the
    /// thread that Python called on.
    pub fn poll(&self) -> bool {
        let mut last_poll = self.last_poll.lock().expect("polling does not panic");
        if !self.heard() && last_poll.elapsed() >= POLL_INTERVAL {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                self.raised.get_or_init(|| error);
            }
            *last_poll = Instant::now();
        }
        self.heard()
    }

    /// Whether a poll has found an interrupt. It is for any thread.
    pub fn heard(&self) -> bool {
        self.raised.get().is_some()
    }
}
