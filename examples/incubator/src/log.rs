//! Reads the columns `t`, in seconds, and `temperature` from a CSV file.

use std::path::Path;

use mstlo::Time;

/// The log's rows. The error names the file and, where it can, the line.
pub fn read(path: &Path) -> Result<Vec<(Time, f64)>, String> {
    read_rows(path).map_err(|cause| format!("{}: {cause}", path.display()))
}

fn read_rows(path: &Path) -> Result<Vec<(Time, f64)>, Box<dyn std::error::Error>> {
    let mut reader = csv::ReaderBuilder::new()
        .trim(csv::Trim::All)
        .from_path(path)?;
    let header = reader.headers()?.clone();
    let column = |name: &str| {
        let found = header.iter().position(|title| title == name);
        found.ok_or(format!(
            "the header has no column `{name}`; the `mstlo` command reads other layouts"
        ))
    };
    let (time_column, temperature_column) = (column("t")?, column("temperature")?);
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record?;
        let line = record.position().map_or(0, csv::Position::line);
        let number = |column: usize| {
            let (title, cell) = (&header[column], &record[column]);
            (cell.parse::<f64>())
                .map_err(|_| format!("line {line}: `{title}` is `{cell}`, not a number"))
        };
        let time = Time::from_secs_f64(number(time_column)?);
        let time = time.ok_or_else(|| format!("line {line}: `t` is out of range"))?;
        rows.push((time, number(temperature_column)?));
    }
    Ok(rows)
}
