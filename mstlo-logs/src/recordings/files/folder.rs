//! Finds the files of a bag's folder.

use std::fs;
use std::path::Path;

const METADATA: &str = "metadata.yaml";

/// `run` for `run.mcap` or `run.db3.zstd`.
fn stem(name: &str) -> Option<&str> {
    let name = name.strip_suffix(".zstd").unwrap_or(name);
    name.strip_suffix(".mcap").or(name.strip_suffix(".db3"))
}

/// `name` without the `_2026_04_14-09_20_11` at its end, if it has that.
fn undated(name: &str) -> Option<&str> {
    const FORM: &str = "_0000_00_00-00_00_00";
    let (rest, date) = name.split_at_checked(name.len().checked_sub(FORM.len())?)?;
    let date = date.replace(|c: char| c.is_ascii_digit(), "0");
    (date == FORM).then_some(rest)
}

/// `run` and 3 for `3_run_2026_04_14-09_20_11.mcap`, as newer recorders name their files.
fn dated_part(name: &str) -> Option<(&str, u64)> {
    let (number, bag) = undated(stem(name)?)?.split_once('_')?;
    Some((bag, number.parse().ok()?))
}

/// As [`dated_part`], and also for `run_3.mcap`.
fn numbered(name: &str) -> Option<(&str, u64)> {
    dated_part(name).or_else(|| {
        let (bag, number) = stem(name)?.rsplit_once('_')?;
        Some((bag, number.parse().ok()?))
    })
}

fn bag_files(folder: &Path) -> std::io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().into_string().ok();
        names.extend(name.filter(|name| stem(name).is_some() && !name.starts_with('.')));
    }
    names.sort_by_key(|name| (numbered(name).map(|(_, number)| number), name.clone()));
    // A file that was being compressed is there twice, and only the plain one is whole.
    names.dedup_by(|packed, plain| packed.strip_suffix(".zstd") == Some(plain));
    Ok(names)
}

fn metadata(folder: &Path) -> Option<String> {
    let text = fs::read(folder.join(METADATA)).ok()?;
    let text = String::from_utf8_lossy(&text).into_owned();
    text.contains("rosbag2_bagfile_information").then_some(text)
}

/// Whether a folder is one ROS 2 bag, and not a collection of logs.
pub fn is_recording_folder(folder: &Path) -> bool {
    // After a crash there is no metadata, but the files are still named after their folder.
    let is_unfinished_bag = || {
        let (folder, names) = (folder.canonicalize().ok()?, bag_files(folder).ok()?);
        let is_part = |name: &String| numbered(name).is_some_and(|(bag, _)| folder.ends_with(bag));
        // A dated name shows by itself that it is a part, whatever the folder is now called.
        let dated: Option<Vec<_>> = names.iter().map(|name| dated_part(name)).collect();
        let is_one_series =
            dated.is_some_and(|parts| parts.is_sorted_by(|a, b| a.0 == b.0 && a.1 < b.1));
        Some(!names.is_empty() && (is_one_series || names.iter().all(is_part)))
    };
    metadata(folder).is_some() || is_unfinished_bag() == Some(true)
}

/// The names of a bag's files, in order.
#[cfg(feature = "bags")]
pub fn parts(folder: &Path, context: &crate::context::Context) -> anyhow::Result<Vec<String>> {
    use anyhow::bail;

    use crate::text::{list, quoted};

    let present = bag_files(folder)?;
    let listed = metadata(folder).and_then(|text| super::metadata::listed_paths(&text));
    // Early versions put the folder's name in front.
    let names = (listed.iter().flatten()).filter_map(|path| path.rsplit(['/', '\\']).next());
    let names = Vec::from_iter(names.filter(|name| !name.is_empty()).map(String::from));
    if !names.is_empty() {
        if let Some(lost) = names.iter().find(|name| !folder.join(name).is_file()) {
            bail!(
                "{METADATA} lists {}, which is missing; to check the other files without it, \
                 name them and pass ⟦merge⟧",
                quoted(lost)
            );
        }
        let is_listed = |name: &String| names.iter().any(|listed| stem(listed) == stem(name));
        let others: Vec<_> = present.iter().filter(|name| !is_listed(name)).collect();
        if !others.is_empty() {
            let warning = format!(
                "{METADATA} does not list {}, which is not read",
                list(others)
            );
            context.warn_as("unlisted-file", warning);
        }
        return Ok(names);
    }
    if present.is_empty() {
        bail!("this folder is no ROS 2 bag: it has no .mcap or .db3 file");
    }
    for pair in present.windows(2) {
        let follows = numbered(&pair[0]).zip(numbered(&pair[1]));
        if !follows.is_some_and(|(a, b)| a.0 == b.0 && a.1.checked_add(1) == Some(b.1)) {
            bail!(
                "the folder has no {METADATA}, and {} is not the part after {}; name the files, \
                 and pass ⟦merge⟧ if they are one run",
                quoted(&pair[1]),
                quoted(&pair[0])
            );
        }
    }
    let warning = format!(
        "the bag has no {METADATA} that lists its files, as after a crash, so it may be cut off"
    );
    context.warn_as("unfinished", warning);
    Ok(present)
}
