//! Programs that read logs with `mstlo-logs`.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use mstlo_logs::{
    Batch, DAY, DateOrder, Description, Error, ErrorKind, Event, Facts, HOUR, HeaderLine, Input,
    Invalid, Kind, Log, LogOptions, MINUTE, Mark, Progress, Repeats, Request, SECOND, Signal,
    Stale, TimeStyle, ValueType, Vocabulary,
};

pub fn every_option() -> LogOptions {
    LogOptions {
        time: None,
        time_unit: None,
        date_order: None,
        time_format: None,
        zone: None,
        decimal: None,
        encoding: None,
        invalid: Invalid::Error,
        nulls: Vec::new(),
        header: None,
        sheet: None,
        columns: Vec::new(),
        signal_column: None,
        value_column: None,
        repeats: None,
        max_age: None,
        sort: false,
        by: None,
        header_stamps: false,
        msg_dirs: Vec::new(),
        refuse_empty: false,
        na_is_empty: false,
        ignore_time: false,
    }
}

fn request(signals: &[&str], options: LogOptions) -> Request {
    let progress: Progress = Arc::new(|_bytes: u64| ());
    Request {
        signals: Vec::from_iter(signals.iter().map(|&name| Signal {
            name: name.into(),
            kind: Kind::Number,
        })),
        period: None,
        min_gap: None,
        options,
        live: false,
        early_rows: false,
        progress: Some(progress),
    }
}

/// A line for each event of a log, and for each of its rows.
fn events(text: &'static str, request: Request) -> Result<Vec<String>, Error> {
    let mut log = Log::merge(vec![Input::reader("log", text.as_bytes())], request);
    let mut lines = Vec::new();
    while let Some(event) = log.next_within(Duration::from_secs(1))? {
        match event {
            Event::Group(group) => lines.push(format!("group {group}")),
            Event::Rows(batch) => {
                let rows = batch.steps().filter_map(|(time, row)| Some((time, row?)));
                lines.extend(rows.map(|(time, row)| format!("{} {row:?}", time / SECOND)));
            }
            Event::Warning(text) => {
                let _: String = text;
                lines.push("warning".into());
            }
            Event::Stale(Stale {
                signal,
                from,
                until,
            }) => lines.push(format!("{signal} {} {}", from / SECOND, until / SECOND)),
            Event::End(Facts {
                time_column,
                columns,
                usual_gap: _,
                longest_gap: _,
                unit_assumed,
            }) => lines.push(format!("{time_column:?} {} {unit_assumed}", columns.len())),
            Event::GroupError(error) => lines.push(format!("{:?}", error.kind())),
            Event::Silence => {}
        }
    }
    Ok(lines)
}

#[test]
fn the_example_of_the_crate() -> Result<(), Error> {
    let text = "Time [ms];Speed (km/h)\n0;12,5\n500;\n1000;14\n";
    let request = Request {
        signals: vec![Signal::number("speed")],
        ..Request::default()
    };
    let mut log = Log::open(Input::reader("drive", text.as_bytes()), request);
    let mut speeds = Vec::new();
    while let Some(event) = log.next()? {
        if let Event::Rows(batch) = event {
            speeds.extend_from_slice(batch.column(0));
        }
    }
    assert_eq!(speeds, [12.5, 12.5, 14.0]);
    Ok(())
}

#[test]
fn rows_start_when_every_signal_has_a_value() -> Result<(), Error> {
    let text = "time,x,y\n0,1,\n1,2,5\n";
    let mut found = events(text, request(&["x", "y"], every_option()))?;
    found.retain(|line| line != "warning");
    assert_eq!(found, ["1 [2.0, 5.0]", "Some(\"time\") 2 true"]);

    let early = Request {
        early_rows: true,
        ..request(&["x", "y"], every_option())
    };
    assert!(events(text, early)?.contains(&"0 [1.0, NaN]".into()));
    Ok(())
}

#[test]
fn groups_come_in_turn_even_from_a_live_log() -> Result<(), Error> {
    let mut options = every_option();
    assert!(options.set("by", "unit")? && !options.set("no-such", "")?);
    let live = Request {
        live: true,
        ..request(&["x"], options)
    };
    let end = "Some(\"time\") 1 true";
    assert_eq!(
        events("time,unit,x\n0,a,1\n0,b,2\n1,a,3\n", live)?,
        [
            "group a", "0 [1.0]", "1 [3.0]", end, "group b", "0 [2.0]", end
        ]
    );
    Ok(())
}

#[test]
fn warnings_gaps_and_errors_are_told() -> Result<(), Error> {
    let options = LogOptions {
        max_age: Some(2 * SECOND),
        ..every_option()
    };
    let found = events("time,x\n0,1\n0,2\n5,3\n", request(&["x"], options))?;
    assert!(found.contains(&"warning".into()) && found.contains(&"x 2 5".into()));

    let error = events("time,y\n0,1\n", request(&["x"], every_option())).unwrap_err();
    assert_eq!(error.clone().kind(), ErrorKind::MissingSignal);
    let error = events("time,x\n1,1\n0,1\n2,1\n", request(&["x"], every_option())).unwrap_err();
    assert!(error.to_string().contains("--sort"), "{error}");
    let error = every_option().set("repeats", "some").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Options);
    Ok(())
}

#[test]
fn enums_are_matched_without_a_wildcard() {
    use DateOrder::{Dmy, Mdy, Ymd};

    assert_eq!(all!(Mark::Point, Mark::Comma), "Point Comma");
    assert_eq!(all!(Invalid::Error, Invalid::Hold), "Error Hold");
    assert_eq!(
        all!(Repeats::All, Repeats::Last, Repeats::Error),
        "All Last Error"
    );
    assert_eq!(all!(Dmy, Mdy, Ymd), "Dmy Mdy Ymd");
    let line = |header| match header {
        HeaderLine::At(line) => line,
        HeaderLine::None => 0_u64,
    };
    assert_eq!(line(HeaderLine::At(3)), 3);
    let offset = |style| match style {
        TimeStyle::Seconds | TimeStyle::Clock => None::<i32>,
        TimeStyle::Date { offset } => offset,
    };
    assert_eq!(offset(TimeStyle::Date { offset: Some(60) }), Some(60));
    let names = |kind| match kind {
        Kind::Number | Kind::Boolean => Vec::new(),
        Kind::States(states) => Vec::from_iter(states.into_iter().map(|it: (String, i64)| it.0)),
        Kind::Texts(texts) => texts,
        Kind::AnyText(vocabulary) => vocabulary.texts(),
    };
    assert!(names(Kind::AnyText(Vocabulary::default())).is_empty());
}

#[test]
fn a_batch_is_built_and_edited() -> Result<(), Error> {
    let mut batch = Batch::from_columns(vec![0, 1], vec![vec![1.0, 2.0]], TimeStyle::Seconds)?;
    batch.append(&Batch::from_columns(vec![2], vec![vec![3.0]], batch.style)?);
    batch.add_columns(vec![vec![4.0, 5.0, 6.0]]);
    batch.repeat_last(7);
    batch.drop_first(1);
    assert_eq!(batch.times, [1, 2, 7]);
    assert_eq!((batch.row(2), batch.stated_time(2)), (&[3.0, 6.0][..], 7));
    assert_eq!((batch.place(1), batch.through()), ("row 2".into(), None));
    let _: &[i64] = batch.sampled();
    assert!(!batch.idle && !batch.has_shifted_rows());
    Ok(())
}

#[test]
fn a_log_is_described() -> Result<(), Error> {
    let input = || Input::reader("log", "time,x,y\n0,1,a\n2,3,b\n".as_bytes()).named("drive");
    assert_eq!((input().name(), input().is_stream()), ("drive", true));
    let found: Description = mstlo_logs::inspect(input(), &every_option())?;
    assert_eq!((found.rows, found.end), (2, Some(2 * SECOND)));
    assert_eq!(found.signals[0].range, Some((1.0, 3.0)));
    assert_eq!(found.signals[1].value_type, ValueType::Text);
    assert_eq!(found.warnings, Vec::<String>::new());
    assert_eq!(found.to_json()["time_column"], "time");
    let narrowed = mstlo_logs::inspect_matching(input(), &every_option(), "y")?;
    assert_eq!(narrowed.signals.len(), 1);
    Ok(())
}

#[test]
fn the_small_functions_stay() {
    assert_eq!((DAY / HOUR, HOUR / MINUTE, MINUTE / SECOND), (24, 60, 60));
    assert_eq!(TimeStyle::Seconds.readable(SECOND).to_string(), "1 s");
    assert_eq!(TimeStyle::Clock.plain(SECOND).to_string(), "00:00:01");
    assert_eq!(mstlo_logs::unit_in_time_name("time_ms"), Some(1_000_000));
    let mut doubles = [0.0];
    mstlo_logs::widen_all(&[0.1], &mut doubles);
    assert_eq!([mstlo_logs::widen(0.1), doubles[0]], [0.1; 2]);
    assert_eq!(mstlo_logs::widen_half(0x3c00), 1.0);
    let dash = Path::new("-");
    assert!(mstlo_logs::is_stdin(dash) && !mstlo_logs::is_recording_folder(dash));
    assert_eq!(mstlo_logs::display_name(dash), "standard input");
}
