//! Reads the table of `Monitor.update_rows`.

use mstlo_runtime::{Time, columns::extend_nanos};
use numpy::PyReadonlyArray1;
use pyo3::{prelude::*, sync::PyOnceLock, types::PyString};

use crate::{memory::with_room, plain::Plain};

type Any<'py> = Bound<'py, PyAny>;

/// Consecutive rows, as a column for each used signal.
pub struct Block<'py> {
    columns: Columns<'py>,
    /// `None` if the period supplies them.
    pub times: Option<Vec<i64>>,
    pub rows: usize,
}

enum Columns<'py> {
    Plain(Plain<'py>),
    Converted(Vec<PyReadonlyArray1<'py, f64>>),
}

impl<'py> Block<'py> {
    /// `None` unless the table and its times need no converting.
    pub fn plain(
        table: &Any<'py>,
        signals: &[Py<PyString>],
        time: Option<&Any<'py>>,
    ) -> Option<Self> {
        let plain = Plain::read(table, signals, time)?;
        let times = match plain.seconds() {
            Some(seconds) => {
                let mut times = with_room(plain.rows).ok()?;
                extend_nanos(&mut times, seconds);
                (times.len() == plain.rows).then_some(Some(times))?
            }
            None => None,
        };
        Some(Self {
            rows: plain.rows,
            columns: Columns::Plain(plain),
            times,
        })
    }

    /// Reads any table that `evaluate` takes, by the arguments of `mstlo._trace.read_block`.
    pub fn converted(
        py: Python<'py>,
        arguments: impl pyo3::call::PyCallArgs<'py>,
    ) -> PyResult<Self> {
        static READ: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let read = READ.import(py, "mstlo._trace", "read_block")?;
        let (columns, times, rows): (_, Option<PyReadonlyArray1<'py, i64>>, _) =
            read.call1(arguments)?.extract()?;
        let copied = |times: PyReadonlyArray1<'py, i64>| -> PyResult<_> {
            let mut copy = with_room(rows)?;
            copy.extend_from_slice(times.as_slice()?);
            Ok(copy)
        };
        Ok(Self {
            columns: Columns::Converted(columns),
            times: times.map(copied).transpose()?,
            rows,
        })
    }

    pub fn columns(&self) -> PyResult<Vec<&[f64]>> {
        match &self.columns {
            Columns::Plain(plain) => Ok(plain.columns().collect()),
            Columns::Converted(columns) => columns.iter().map(|x| Ok(x.as_slice()?)).collect(),
        }
    }
}

/// The time of the row after the one at `frontier`.
pub fn next_tick(frontier: Option<Time>, period: i64) -> Time {
    frontier.map_or(Time::ZERO, |last| {
        Time::from_nanos(last.as_nanos().saturating_add(period))
    })
}
