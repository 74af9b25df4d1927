//! Does jobs on every core, while the calling thread asks whether to cancel.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::options::Cancelled;

/// How often the caller is asked whether to cancel.
const PATIENCE: Duration = Duration::from_millis(50);

/// The result of `work` for each job, in their order, which is also the order in which they start.
///
/// Once `cancelled` returns true, the flag that `work` is given is set, no more jobs start, and it
/// fails with [`Cancelled`].
pub fn in_parallel<Job: Send, Done: Send>(
    jobs: Vec<Job>,
    cancelled: &dyn Fn() -> bool,
    work: impl Fn(Job, &AtomicBool) -> Done + Sync,
) -> Result<Vec<Done>> {
    let workers = thread::available_parallelism().map_or(1, usize::from);
    let workers = workers.min(jobs.len());
    let (waiting, stop) = (
        Mutex::new(jobs.into_iter().enumerate()),
        AtomicBool::new(false),
    );
    let next = || {
        let mut waiting = waiting.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.next().filter(|_| !stop.load(Ordering::Relaxed))
    };
    let (sender, receiver) = mpsc::channel();
    let mut done = Vec::new();
    thread::scope(|scope| {
        for sender in vec![sender; workers] {
            let (next, work, stop) = (&next, &work, &stop);
            scope.spawn(move || {
                while let Some((index, job)) = next() {
                    sender.send((index, work(job, stop))).ok();
                }
            });
        }
        let mut asked = Instant::now();
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Disconnected) => break,
                received => done.extend(received.ok()),
            }
            if asked.elapsed() >= PATIENCE && !stop.load(Ordering::Relaxed) {
                asked = Instant::now();
                stop.store(cancelled(), Ordering::Relaxed);
            }
        }
    });
    ensure!(!stop.into_inner(), Cancelled);
    done.sort_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
