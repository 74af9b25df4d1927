//! Evaluates many traces of one length, spread over the cores.

use std::{
    num::NonZero,
    sync::{
        LazyLock, Mutex,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
};

use bytemuck::Zeroable;
use mstlo_runtime::columns::Error;
use pyo3::Python;

use crate::interrupt::{Interrupt, POLL_INTERVAL};

/// The rows in a thread's share of work. Less than this is not worth starting a thread for.
const BATCH_ROWS: usize = 1 << 15;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

/// Arrays of formulas' values and of numbers. For many traces, each holds them one after another.
pub struct Arrays<V> {
    pub formulas: Vec<Vec<V>>,
    pub numbers: Vec<Vec<f64>>,
}

/// Asked now and then whether to stop.
pub type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// The first trace that failed, and why.
pub type Failure = (usize, Error);

/// Evaluates traces `0..traces`, of which there is at least one.
pub fn evaluate_all<V: Copy + Zeroable + Send>(
    traces: usize,
    rows: usize,
    interrupt: &Interrupt,
    evaluate: impl Fn(usize, Cancelled<'_>) -> Result<Arrays<V>, Error> + Sync,
) -> Result<Arrays<V>, Failure> {
    // The first trace tells the lengths, so that the others are written straight into place.
    let first = evaluate(0, &|| interrupt.poll()).map_err(|error| (0, error))?;
    if traces == 1 {
        return Ok(first);
    }
    let mut all = Arrays {
        formulas: with_room(&first.formulas, traces).map_err(|error| (0, error))?,
        numbers: with_room(&first.numbers, traces).map_err(|error| (0, error))?,
    };

    let per_batch = (BATCH_ROWS / rows.max(1)).max(1);
    let threads = CORES.min((traces - 1).div_ceil(per_batch));
    let queue = Mutex::new(Queue {
        next: 1,
        formulas: after_first(&mut all.formulas, traces),
        numbers: after_first(&mut all.numbers, traces),
        failure: None,
    });
    let lock = || queue.lock().expect("no thread panics with the queue");
    let work = |cancelled: Cancelled<'_>| loop {
        let Some(mut batch) = lock().take(per_batch, traces) else {
            return;
        };
        for trace in batch.traces {
            let result = match cancelled() {
                true => Err(Error::Cancelled),
                false => evaluate(trace, cancelled),
            };
            match result {
                Ok(arrays) => {
                    write(&mut batch.formulas, &arrays.formulas);
                    write(&mut batch.numbers, &arrays.numbers);
                }
                Err(error) => return lock().fail(trace, error),
            }
        }
    };

    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last worker ends.
        let (working, done) = mpsc::channel::<()>();
        let start = |_: Python<'_>| {
            for _ in 0..threads {
                let working = working.clone();
                // A thread that cannot be started leaves its share to the others, or to this one.
                let _ = thread::Builder::new().spawn_scoped(scope, || {
                    work(&|| interrupt.heard());
                    drop(working);
                });
            }
        };
        if threads > 1 {
            // `os.fork` holds the GIL. A child that is forked while glibc clears a cached stack
            // for a new thread frees that stack's thread-local blocks a second time.
            Python::try_attach(start);
        }
        drop(working);
        while done.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            interrupt.poll();
        }
        work(&|| interrupt.poll());
    });
    let failure = lock().failure.take();
    failure.map_or(Ok(all), Err)
}

/// The traces that no thread has taken, with their places in the results.
struct Queue<'a, V> {
    next: usize,
    formulas: Vec<&'a mut [V]>,
    numbers: Vec<&'a mut [f64]>,
    failure: Option<Failure>,
}

struct Batch<'a, V> {
    traces: std::ops::Range<usize>,
    formulas: Vec<&'a mut [V]>,
    numbers: Vec<&'a mut [f64]>,
}

impl<'a, V> Queue<'a, V> {
    fn take(&mut self, most: usize, traces: usize) -> Option<Batch<'a, V>> {
        let left = traces - self.next;
        if left == 0 || self.failure.is_some() {
            return None;
        }
        let count = most.min(left);
        self.next += count;
        Some(Batch {
            traces: self.next - count..self.next,
            formulas: split_front(&mut self.formulas, count, left),
            numbers: split_front(&mut self.numbers, count, left),
        })
    }

    /// Earlier batches run on, so the failure that remains is the same in every run.
    fn fail(&mut self, trace: usize, error: Error) {
        if self
            .failure
            .as_ref()
            .is_none_or(|(known, _)| trace < *known)
        {
            self.failure = Some((trace, error));
        }
    }
}

fn with_room<T: Copy + Zeroable>(first: &[Vec<T>], traces: usize) -> Result<Vec<Vec<T>>, Error> {
    let grown = |first: &Vec<T>| {
        let length = first.len().saturating_mul(traces);
        let mut all = bytemuck::try_zeroed_vec(length).map_err(|()| Error::OutOfMemory)?;
        all[..first.len()].copy_from_slice(first);
        Ok(all)
    };
    first.iter().map(grown).collect()
}

fn after_first<T>(arrays: &mut [Vec<T>], traces: usize) -> Vec<&mut [T]> {
    let mut places: Vec<_> = arrays.iter_mut().map(Vec::as_mut_slice).collect();
    split_front(&mut places, 1, traces);
    places
}

/// Splits the room for `count` traces off places that have room for `traces`.
fn split_front<'a, T>(places: &mut [&'a mut [T]], count: usize, traces: usize) -> Vec<&'a mut [T]> {
    let front = |place: &mut &'a mut [T]| take_front(place, place.len() / traces * count);
    places.iter_mut().map(front).collect()
}

fn write<T: Copy>(places: &mut [&mut [T]], arrays: &[Vec<T>]) {
    for (place, array) in places.iter_mut().zip(arrays) {
        take_front(place, array.len()).copy_from_slice(array);
    }
}

fn take_front<'a, T>(place: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(place).split_at_mut(length);
    *place = rest;
    front
}
