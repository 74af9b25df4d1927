//! The reader, as `mstlo.read_log` calls it.

use mstlo_logs::{
    Event, Item, Kind as Cells, Log, LogOptions, ReadOptions, Request, Signal, TimeStyle,
    ValueType, Vocabulary,
};
use mstlo_spec::dag::SignalKind;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::{
    errors::{input_error, log_error},
    hints::worded,
    interrupt::{Interrupt, POLL_INTERVAL},
    kind::Kind,
    memory::append,
    sources::{GivenLogs, inputs, options},
    spec::{FormulaOrSpec, outline},
};

/// Each with its code first.
type Warnings = Vec<(&'static str, String)>;
type Columns<'py> = Vec<(String, Bound<'py, PyArray1<f64>>, Option<Kind>)>;

#[derive(FromPyObject)]
pub enum Wanted {
    Spec(FormulaOrSpec),
    /// Each with whether it holds text.
    Names(Vec<(String, bool)>),
}

impl Wanted {
    /// What to read, and what the spec says of each signal. Texts are kept, whichever they are.
    fn request(
        self,
        options: LogOptions,
        read: &mut ReadOptions,
    ) -> PyResult<(Request, Vec<SignalKind>)> {
        let any_text = || Cells::AnyText(Vocabulary::default());
        match self {
            Self::Names(names) => {
                let kinds = vec![SignalKind::Number; names.len()];
                let signal = |(name, is_text)| Signal {
                    name,
                    kind: if is_text { any_text() } else { Cells::Number },
                };
                let request = Request {
                    signals: names.into_iter().map(signal).collect(),
                    options,
                    ..Request::default()
                };
                Ok((request, kinds))
            }
            Self::Spec(spec) => {
                let (period, dag) = outline(&spec.spec())?;
                let used = dag.signals.iter().filter(|signal| signal.used);
                let kinds = used.map(|signal| signal.kind.clone()).collect();
                let spec = mstlo_check::Spec::from_dag(dag, &[], &Default::default());
                *read = spec.read_options(std::mem::take(read));
                let mut request = spec.request(&options);
                for signal in &mut request.signals {
                    if matches!(signal.kind, Cells::Texts(_)) {
                        signal.kind = any_text();
                    }
                }
                Ok((Request { period, ..request }, kinds))
            }
        }
    }
}

/// Whether a folder is one recording.
#[pyfunction]
pub fn is_recording_folder(folder: std::path::PathBuf) -> bool {
    mstlo_logs::is_recording_folder(&folder)
}

/// The signals of some logs that hold numbers or text: each name, whether it holds text, and
/// whether it has a NaN.
#[pyfunction]
pub fn log_signals(
    py: Python<'_>,
    sources: GivenLogs<'_>,
    words: Vec<String>,
) -> PyResult<Vec<(String, bool, bool)>> {
    let options = options(&words)?;
    let (log, read) = (options.check.log, options.settings.read);
    let mut found = Vec::new();
    for input in inputs(sources)? {
        let description = py
            .detach(|| mstlo_logs::inspect_with(input, &log, &read, ""))
            .map_err(log_error)?;
        for signal in description.signals {
            if !matches!(signal.value_type, ValueType::Empty | ValueType::Time) {
                let is_text = signal.value_type == ValueType::Text;
                let has_nan = signal.value_type == ValueType::Number && !signal.texts.is_empty();
                found.push((signal.name, is_text, has_nan));
            }
        }
    }
    Ok(found)
}

type Times<'py> = Bound<'py, PyArray1<i64>>;

/// The times of a log's rows, whether they are dates, the signals' values, and any warnings.
/// With `early_rows`, a signal is NaN before its first sample, and without `hold` wherever it
/// has none.
#[pyfunction]
pub fn read_log<'py>(
    py: Python<'py>,
    sources: GivenLogs<'py>,
    wanted: Wanted,
    words: Vec<String>,
    early_rows: bool,
    hold: bool,
) -> PyResult<(Times<'py>, bool, Columns<'py>, Warnings)> {
    let options = options(&words)?;
    let mut read = options.settings.read;
    let (mut request, kinds) = wanted.request(options.check.log, &mut read)?;
    request.period = options.spec.period.or(request.period);
    request.early_rows = early_rows;
    let signals = request.signals.clone();
    let log = Log::with_options(inputs(sources)?, request, read);
    let table = Interrupt::detach(py, |interrupt| {
        LogRows::read(log, signals.len(), hold, interrupt)
    })??;
    let column = |((signal, kind), values): ((Signal, SignalKind), Vec<f64>)| {
        let kind = match signal.kind {
            Cells::Number => None,
            Cells::AnyText(seen) => Some(Kind(SignalKind::Text(seen.texts()))),
            _ => Some(Kind(kind)),
        };
        (signal.name, values.into_pyarray(py), kind)
    };
    let columns = signals.into_iter().zip(kinds).zip(table.columns);
    let columns = columns.map(column).collect();
    let is_dated = matches!(table.style, TimeStyle::Date { .. });
    let times = table.times.into_pyarray(py);
    Ok((times, is_dated, columns, table.warnings))
}

#[derive(Default)]
struct LogRows {
    times: Vec<i64>,
    style: TimeStyle,
    columns: Vec<Vec<f64>>,
    warnings: Warnings,
}

impl LogRows {
    fn read(mut log: Log, signals: usize, hold: bool, interrupt: &Interrupt) -> PyResult<Self> {
        let mut table = Self {
            columns: vec![Vec::new(); signals],
            ..Self::default()
        };
        while let Some(item) = log.next_item(POLL_INTERVAL).map_err(log_error)? {
            let Item::Event(event) = item else {
                if let Item::Warning(warning) = item {
                    table.warnings.push((warning.code(), worded(&warning)));
                }
                continue;
            };
            match event {
                _ if interrupt.poll() => break,
                Event::Rows(batch) => {
                    append(&mut table.times, &batch.times)?;
                    for (signal, column) in table.columns.iter_mut().enumerate() {
                        let start = column.len();
                        append(column, batch.column(signal))?;
                        let samples = batch.samples(signal).filter(|_| !hold);
                        let cells = column[start..].iter_mut().zip(samples.unwrap_or_default());
                        (cells.filter(|(_, is_sample)| !**is_sample))
                            .for_each(|it| *it.0 = f64::NAN);
                    }
                    table.style = batch.style;
                }
                Event::Stale(stale) => {
                    return Err(input_error(format!(
                        "`{}` is older than max_age from {} until {}",
                        stale.signal,
                        table.style.readable(stale.from),
                        table.style.readable(stale.until)
                    )));
                }
                Event::GroupError(error) => return Err(log_error(error)),
                Event::Group(_) | Event::End(_) | Event::Silence | Event::Warning(_) => {}
            }
        }
        Ok(table)
    }
}
