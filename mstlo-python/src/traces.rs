//! Evaluates many traces of one length, spread over the cores.

use std::{
    num::NonZero,
    ops::Range,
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
const SHARE_ROWS: usize = 1 << 15;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

/// Arrays of formulas' values and of numbers. For many traces, each holds them one after another.
pub struct Arrays<V> {
    pub formulas: Vec<Vec<V>>,
    pub numbers: Vec<Vec<f64>>,
}

/// Asked now and then whether to stop.
pub type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// Evaluates the trace of this number.
type EvaluateOne<'a, V> = dyn Fn(usize, Cancelled<'_>) -> Result<Arrays<V>, Error> + Sync + 'a;

/// Evaluates traces `0..traces`, of which there is at least one. An error has the number of the
/// first trace that failed.
pub fn evaluate_all<V: Copy + Zeroable + Send>(
    traces: usize,
    rows: usize,
    interrupt: &Interrupt,
    evaluate: &EvaluateOne<'_, V>,
) -> Result<Arrays<V>, (usize, Error)> {
    // The first trace tells the lengths, so that the others are written straight into place.
    let first = evaluate(0, &|| interrupt.poll()).map_err(|error| (0, error))?;
    if traces == 1 {
        return Ok(first);
    }
    let mut all = Arrays {
        formulas: zeroed(&first.formulas, traces).map_err(|error| (0, error))?,
        numbers: zeroed(&first.numbers, traces).map_err(|error| (0, error))?,
    };
    let mut rest = Share {
        traces: 0..traces,
        formulas: all.formulas.iter_mut().map(Vec::as_mut_slice).collect(),
        numbers: all.numbers.iter_mut().map(Vec::as_mut_slice).collect(),
    };
    rest.write_next(&first);

    let per_share = (SHARE_ROWS / rows.max(1)).max(1);
    let threads = CORES.min((traces - 1).div_ceil(per_share));
    let queue = Mutex::new((rest, Vec::new()));
    let lock = || queue.lock().expect("no thread panics with the queue");
    let next_share = || {
        let (rest, failures) = &mut *lock();
        (failures.is_empty() && !rest.traces.is_empty()).then(|| rest.split_front(per_share))
    };
    on_threads(threads, interrupt, &|cancelled| {
        while let Some(mut share) = next_share() {
            for trace in share.traces.clone() {
                let result = match cancelled() {
                    true => Err(Error::Cancelled),
                    false => evaluate(trace, cancelled),
                };
                match result {
                    Ok(arrays) => share.write_next(&arrays),
                    Err(error) => return lock().1.push((trace, error)),
                }
            }
        }
    });
    // Earlier shares ran on after a failure, so the first one is the same in every run.
    let failure = lock().1.drain(..).min_by_key(|&(trace, _)| trace);
    failure.map_or(Ok(all), Err)
}

/// Runs `work` on new threads, and then on this one, which listens for Ctrl-C meanwhile.
fn on_threads(threads: usize, interrupt: &Interrupt, work: &(dyn Fn(Cancelled<'_>) + Sync)) {
    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last worker ends.
        let (working, done) = mpsc::channel::<()>();
        let start = |_: Python<'_>| {
            for _ in 0..threads {
                let working = working.clone();
                // A thread that cannot be started leaves its share to the others, or to this one.
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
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
}

/// Some consecutive traces, with their places in the results.
struct Share<'a, V> {
    traces: Range<usize>,
    formulas: Vec<&'a mut [V]>,
    numbers: Vec<&'a mut [f64]>,
}

impl<V: Copy> Share<'_, V> {
    /// Takes off the first `most` traces.
    fn split_front(&mut self, most: usize) -> Self {
        fn split<'a, T>(places: &mut [&'a mut [T]], count: usize, of: usize) -> Vec<&'a mut [T]> {
            let front = |place: &mut &'a mut [T]| take_front(place, place.len() / of * count);
            places.iter_mut().map(front).collect()
        }
        let (start, all) = (self.traces.start, self.traces.len());
        let count = most.min(all);
        self.traces.start += count;
        Self {
            traces: start..start + count,
            formulas: split(&mut self.formulas, count, all),
            numbers: split(&mut self.numbers, count, all),
        }
    }

    /// Stores the values of the first trace, and takes it off.
    fn write_next(&mut self, arrays: &Arrays<V>) {
        fn write<T: Copy>(places: &mut [&mut [T]], arrays: &[Vec<T>]) {
            for (place, array) in places.iter_mut().zip(arrays) {
                take_front(place, array.len()).copy_from_slice(array);
            }
        }
        self.traces.start += 1;
        write(&mut self.formulas, &arrays.formulas);
        write(&mut self.numbers, &arrays.numbers);
    }
}

/// Room for the values of `traces` traces like the first.
fn zeroed<T: Zeroable>(first: &[Vec<T>], traces: usize) -> Result<Vec<Vec<T>>, Error> {
    let room = |first: &Vec<T>| bytemuck::try_zeroed_vec(first.len().saturating_mul(traces));
    (first.iter().map(room).collect::<Result<_, _>>()).map_err(|()| Error::OutOfMemory)
}

fn take_front<'a, T>(place: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    place.split_off_mut(..length).expect("the room was counted")
}
