//! Writes a sheet of an `.xlsx` workbook as text with tabs, in which each line is that row.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::streams::{ANY_EXPANSION_UP_TO, MAX_EXPANSION};
use crate::cells::UNCALCULATED;
use crate::context::Context;
use crate::names::time_names;
use crate::text::{Exact, list, quoted};
use crate::times::TimeStyle;

const DAMAGED: &str =
    "cannot read this zip archive as an .xlsx workbook; unpack it, or save it as CSV";
const MAX_UNPACKED: u64 = 1 << 30;

/// What is held in memory: shared strings, styles and all else but the sheets.
const MAX_HELD: u64 = 128 << 20;
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

/// How many cells of a sheet are searched for a signal's name.
const MAX_SEARCHED: usize = 2_000;

type Workbook = Xlsx<BufReader<File>>;

/// The name and the text of the sheet that `--sheet` names, or else of the first that names a signal,
/// or else a time, or else of the first that has cells.
pub fn sheet_as_text(path: &Path, cx: &Context) -> Result<(String, File)> {
    let limit = check_size(File::open(path)?)?;
    let mut workbook: Workbook = calamine::open_workbook(path).context(DAMAGED)?;
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets = Vec::from_iter(
        sheets
            .filter(|sheet| sheet.visible == SheetVisible::Visible || cx.options.sheet.is_some())
            .map(|sheet| sheet.name.clone()),
    );
    if let Some(wanted) = &cx.options.sheet {
        let Some(name) = sheets
            .iter()
            .find(|name| name.to_lowercase() == wanted.to_lowercase())
        else {
            bail!(
                "the workbook has no sheet {}; its sheets are {}",
                quoted(wanted),
                list(&sheets)
            );
        };
        sheets = vec![name.clone()];
    }
    sheets.retain(|name| {
        let cells = workbook.worksheet_cells_reader(name);
        !cells.is_ok_and(|mut cells| matches!(cells.next_cell(), Ok(None)))
    });
    let mut first_with = |test: &dyn Fn(&str) -> bool| {
        sheets
            .iter()
            .position(|name| has_cell(&mut workbook, name, test))
    };
    let best = first_with(&|text| cx.is_like_a_signal(text));
    if let Some(best) = best.or_else(|| {
        first_with(&|text| time_names::usual_rank(text).is_some_and(|(rank, _)| rank != 1))
    }) {
        sheets[..=best].rotate_right(1);
    }
    let name = sheets.first().context("the log is empty")?;
    if sheets.len() > 1 {
        cx.warn_as(
            "guessed-sheet",
            format!(
                "sheet {} is read, and not {}; ⟦sheet⟧ names another",
                quoted(name),
                list(&sheets[1..])
            ),
        );
    }
    let mut text = BufWriter::new(tempfile::tempfile().context(crate::spool::FAILED)?);
    let calculated = match asks_for_calculation(path) {
        true => Some(calculated_columns(&mut workbook, name)?),
        false => None,
    };
    write_sheet(&mut workbook, name, calculated, limit, &mut text)
        .with_context(|| format!("sheet {}", quoted(name)))?;
    text.rewind()?;
    Ok((name.clone(), text.into_inner()?))
}

fn has_cell(workbook: &mut Workbook, sheet: &str, test: &dyn Fn(&str) -> bool) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(sheet) else {
        return false;
    };
    let texts = std::iter::from_fn(|| Some(text_of(cells.next_cell().ok()??.get_value())));
    texts.take(MAX_SEARCHED).any(|text| test(&text))
}

/// Unpacks every part, as the sizes that an archive states may be false. Gives the limit in bytes.
fn check_size(file: File) -> Result<u64> {
    let limit = (file.metadata()?.len() * MAX_EXPANSION).clamp(ANY_EXPANSION_UP_TO, MAX_UNPACKED);
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).context(DAMAGED)?;
    let (mut left, mut left_to_hold) = (limit, MAX_HELD);
    for index in 0..archive.len() {
        let part = archive.by_index(index).context(DAMAGED)?;
        let is_held = !part.name_raw().starts_with(b"xl/worksheets/");
        let room = if is_held {
            left.min(left_to_hold)
        } else {
            left
        };
        let size = match part.size() {
            stated if stated > room => stated,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).context(DAMAGED)?,
        };
        ensure!(size <= room, too_large());
        left -= size;
        left_to_hold -= if is_held { size } else { 0 };
    }
    Ok(limit)
}

fn too_large() -> String {
    format!(
        "the workbook is too large: it may unpack to 1 GiB and {MAX_EXPANSION} times its size, with \
         128 MiB outside its sheets; save the sheet as CSV"
    )
}

/// A library that writes formulas does not calculate them, and asks whatever opens the file to.
fn asks_for_calculation(path: &Path) -> bool {
    let read = || -> Result<String> {
        let mut archive = zip::ZipArchive::new(BufReader::new(File::open(path)?))?;
        Ok(io::read_to_string(archive.by_name("xl/workbook.xml")?)?)
    };
    read().is_ok_and(|xml| {
        ["1", "true"]
            .iter()
            .any(|yes| xml.contains(&format!("fullCalcOnLoad=\"{yes}\"")))
    })
}

fn is_zero(value: &DataRef) -> bool {
    matches!(value, DataRef::Int(0) | DataRef::Float(0.0))
        || matches!(value, DataRef::DateTime(time) if time.as_f64() == 0.0)
}

/// The columns in which some formula has a value other than the 0 that such a library writes.
fn calculated_columns(workbook: &mut Workbook, name: &str) -> Result<HashSet<u32>> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    let mut columns = HashSet::new();
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        if cell.formula.is_some() && !is_zero(&cell.value) && cell.value != DataRef::Empty {
            columns.insert(cell.pos.1);
        }
    }
    Ok(columns)
}

/// A cell as a spreadsheet names it, such as `C2`.
fn cell_name((row, column): (u32, u32)) -> String {
    let higher = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters = Vec::from_iter(higher.map(|column| char::from(b'A' + (column % 26) as u8)));
    format!(
        "{}{}",
        String::from_iter(letters.iter().rev()),
        u64::from(row) + 1
    )
}

/// With `calculated`, a formula's 0 is a value only in those columns.
fn write_sheet(
    workbook: &mut Workbook,
    name: &str,
    calculated: Option<HashSet<u32>>,
    limit: u64,
    out: &mut impl Write,
) -> Result<()> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    let (mut row, mut column, mut written) = (0, 0, 0);
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let is_stand_in = is_zero(&cell.value)
            && calculated
                .as_ref()
                .is_some_and(|it| !it.contains(&cell.pos.1));
        let text = match cell.formula.is_some() && (is_stand_in || cell.value == DataRef::Empty) {
            true => format!("{UNCALCULATED}{}", cell_name(cell.pos)),
            false => text_of(&cell.value),
        };
        if text.is_empty() {
            continue;
        }
        let (at_row, at_column) = cell.pos;
        let follows = written == 0 || (at_row, at_column) > (row, column);
        ensure!(
            follows && at_row < MAX_ROWS && at_column < MAX_COLUMNS,
            "row {}: a cell is out of place",
            u64::from(at_row) + 1
        );
        let tabs = at_column - if at_row == row { column } else { 0 };
        written += u64::from(at_row - row + tabs) + text.len() as u64;
        ensure!(written <= limit, too_large());
        (row..at_row).try_for_each(|_| out.write_all(b"\n"))?;
        (0..tabs).try_for_each(|_| out.write_all(b"\t"))?;
        out.write_all(text.as_bytes())?;
        (row, column) = (at_row, at_column);
    }
    Ok(out.write_all(b"\n")?)
}

fn text_of(value: &DataRef) -> String {
    let one_cell = |text: &str| {
        let text = text.replace(['\t', '\r', '\n'], " ");
        if text.contains('"') {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => {
            let text = Exact(*value).to_string();
            // A fourth decimal shows that the point of `1.234` does not group thousands.
            let is_doubtful =
                !text.contains('e') && text.rfind('.').is_some_and(|at| at + 4 == text.len());
            if is_doubtful { text + "0" } else { text }
        }
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => one_cell(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            one_cell(text)
        }
        // A spreadsheet keeps times to the millisecond.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 2.0 => {
            let millis = (time.as_f64() * 86_400_000.0).round() as i64;
            TimeStyle::Clock
                .plain(millis.saturating_mul(1_000_000))
                .to_string()
        }
        DataRef::DateTime(time) if time.as_f64() < 3e6 => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            if milli == 0 {
                date
            } else {
                format!("{date}.{milli:03}")
            }
        }
        DataRef::DateTime(time) => Exact(time.as_f64()).to_string(),
        DataRef::Error(error) => error.to_string(),
    }
}
