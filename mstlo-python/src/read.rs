//! The reader, as `mstlo.read_log` calls it.

use mstlo_logs::{Error, ErrorKind, Event, Log, Request, Signal, TimeStyle, ValueType};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::{
    errors::{input_error, option_error},
    interrupt::{Interrupt, POLL_INTERVAL},
    memory::no_room,
    sources::{Source, inputs, options},
    spec::{Subject, outline},
};

type Sources<'py> = Vec<(String, Source<'py>)>;
type Columns<'py> = Vec<(String, Bound<'py, PyArray1<f64>>)>;

#[derive(FromPyObject)]
pub enum Wanted {
    Spec(Subject),
    Names(Vec<String>),
}

/// Whether a folder is one recording.
#[pyfunction]
pub fn is_recording_folder(folder: std::path::PathBuf) -> bool {
    mstlo_logs::is_recording_folder(&folder)
}

/// The signals of some logs, but those that are empty or hold only text or dates.
#[pyfunction]
pub fn log_signals(
    py: Python<'_>,
    sources: Sources<'_>,
    words: Vec<String>,
) -> PyResult<Vec<String>> {
    let options = options(&words)?.check.log;
    let mut names = Vec::new();
    for input in inputs(sources)? {
        let description = py.detach(|| mstlo_logs::inspect(input, &options));
        for signal in description.map_err(log_error)?.signals {
            use ValueType::{Boolean, Mixed, Number};
            if matches!(signal.value_type, Boolean | Mixed | Number)
                && !names.contains(&signal.name)
            {
                names.push(signal.name);
            }
        }
    }
    Ok(names)
}

/// The times of a log's rows, whether they are dates, the signals' values, and any warnings.
#[pyfunction]
pub fn read_log<'py>(
    py: Python<'py>,
    sources: Sources<'py>,
    wanted: Wanted,
    words: Vec<String>,
) -> PyResult<(Bound<'py, PyArray1<i64>>, bool, Columns<'py>, Vec<String>)> {
    let options = options(&words)?;
    let (signals, period): (Vec<_>, _) = match wanted {
        Wanted::Names(names) => (names.into_iter().map(Signal::number).collect(), None),
        Wanted::Spec(spec) => {
            let (dag, period) = outline(&spec.spec())?;
            let used = dag.signals.iter().filter(|signal| signal.used);
            let signals = used.map(|signal| Signal::number(&signal.name));
            (signals.collect(), period)
        }
    };
    let names = Vec::from_iter(signals.iter().map(|signal| signal.name.clone()));
    let request = Request {
        signals,
        period: options.spec.period.or(period),
        options: options.check.log,
        ..Request::default()
    };
    let log = Log::merge(inputs(sources)?, request);
    let table = Interrupt::detach(py, |interrupt| Table::read(log, names.len(), interrupt))??;
    let columns = table.columns.into_iter().map(|x| x.into_pyarray(py));
    Ok((
        table.times.into_pyarray(py),
        matches!(table.style, TimeStyle::Date { .. }),
        names.into_iter().zip(columns).collect(),
        table.warnings,
    ))
}

#[derive(Default)]
struct Table {
    times: Vec<i64>,
    style: TimeStyle,
    columns: Vec<Vec<f64>>,
    warnings: Vec<String>,
}

impl Table {
    fn read(mut log: Log, signals: usize, interrupt: &Interrupt) -> PyResult<Self> {
        let mut table = Self {
            columns: vec![Vec::new(); signals],
            ..Self::default()
        };
        while let Some(event) = log.next_within(POLL_INTERVAL).map_err(log_error)? {
            match event {
                _ if interrupt.poll() => break,
                Event::Rows(batch) => {
                    append(&mut table.times, &batch.times)?;
                    for (signal, column) in table.columns.iter_mut().enumerate() {
                        append(column, batch.column(signal))?;
                    }
                    table.style = batch.style;
                }
                Event::Warning(warning) => table.warnings.push(warning),
                Event::Stale(stale) => {
                    return Err(input_error(format!(
                        "`{}` is older than max_age from {} until {}",
                        stale.signal,
                        table.style.readable(stale.from),
                        table.style.readable(stale.until)
                    )));
                }
                Event::GroupError(error) => return Err(log_error(error)),
                Event::Group(_) | Event::End(_) | Event::Silence => {}
            }
        }
        Ok(table)
    }
}

fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    let reserved = all.try_reserve(more.len());
    reserved.map_err(|_| no_room(all.len() + more.len()))?;
    all.extend_from_slice(more);
    Ok(())
}

fn log_error(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, error).into(),
        ErrorKind::Options => option_error(error),
        _ => input_error(error),
    }
}
