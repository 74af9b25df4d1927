//! National Instruments' TDMS. The channels of a group that share their times are a topic.

mod properties;
mod scan;
mod segments;

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;

use self::properties::{Scale, Waveform};
use self::scan::{Tdms, Timing};
use self::segments::{Contents, DataType, Object};
use super::channels::ListedChannel;
use super::recording::{Pace, Recording, Topic};
use crate::context::Context;
use crate::input::RandomFile;
use crate::times::SECOND;

const NO_TIMES: &str =
    "it has no `wf_increment`; name its group's channel of times with ⟦time⟧, or pass ⟦period⟧";

/// The timing of the channel `own`, which is one of a `group` of names and objects.
fn timing(
    own: usize,
    group: &[(String, usize)],
    objects: &[Object],
    context: &Context,
) -> Result<Timing, String> {
    let only = |is_it: &dyn Fn(&str, &Object) -> bool| {
        let mut found = group.iter().filter(|it| is_it(&it.0, &objects[it.1]));
        let only = found.next().filter(|_| found.next().is_none());
        only.map(|it| Timing::Channel(it.1))
    };
    if let Some(named) = only(&|name, _| context.options.time.as_deref() == Some(name)) {
        return Ok(named);
    }
    let waveform = objects[own].waveform()?;
    // LabVIEW gives these properties to values that have no times of their own.
    let stated = waveform.filter(|it| it.increment != 1.0 || it.date.is_some());
    let period = context.request.period.map(|period| Waveform {
        date: None,
        offset: 0.0,
        increment: period as f64 / SECOND as f64,
    });
    let is_time = |name: &str| ["time", "time (s)", "time [s]"].contains(&&*name.to_lowercase());
    (stated.map(Timing::Waveform))
        .or_else(|| only(&|_, object| object.data_type == Some(DataType::Timestamp)))
        .or_else(|| only(&|name, _| is_time(name)))
        .or(period.or(waveform).map(Timing::Waveform))
        .ok_or_else(|| NO_TIMES.into())
}

pub fn open(file: RandomFile, context: &Context) -> Result<Recording> {
    let contents = Contents::walk(&file, &mut Pace::new(context, false), &mut |_, _| {})?;
    let (objects, mut groups) = (&contents.objects, BTreeMap::<_, Vec<_>>::new());
    for (index, object) in objects.iter().enumerate() {
        if let Ok([group, channel]) = <[String; 2]>::try_from(object.names()) {
            groups.entry(group).or_default().push((channel, index));
        }
    }
    let (mut scales, mut topics) = (HashMap::new(), Vec::new());
    let mut layouts: Vec<(Option<Timing>, Vec<usize>)> = Vec::new();
    for (group, members) in &groups {
        let outer = [format!("/'{}'", group.replace('\'', "''")), "/".into()];
        let outer = outer.map(|path| contents.by_path.get(&path).map(|&it| &objects[it]));
        let scale = |object: &Object| match (&object.problem, object.data_type) {
            (Some(problem), _) => Err(problem.clone()),
            (_, Some(DataType::Text)) => Err("it holds text, which is not read".into()),
            (_, Some(DataType::Other(_, it))) => Err(format!("it holds {it}, which are not read")),
            (_, Some(DataType::Timestamp)) => Scale::of([]),
            _ => Scale::of([object].into_iter().chain(outer.into_iter().flatten())),
        };
        let first = topics.len();
        for &(ref name, index) in members {
            let timed = timing(index, members, objects, context).and_then(|timing| {
                scales.insert(index, scale(&objects[index])?);
                if let Timing::Channel(times) = timing {
                    let unread = |cause| format!("the channel of its times is not read: {cause}");
                    scales.insert(times, scale(&objects[times]).map_err(unread)?);
                    if objects[times].count < objects[index].count && contents.cut_at.is_none() {
                        return Err("it has more values than the channel of its times".into());
                    }
                }
                Ok(timing)
            });
            if objects[index].data_type == Some(DataType::Timestamp) {
                continue;
            }
            let timing = timed.as_ref().ok().copied();
            let known = (first..topics.len()).find(|&topic| layouts[topic].0 == timing);
            let topic = known.unwrap_or_else(|| {
                topics.push(Topic::of_channels(group, Vec::new()));
                layouts.push((timing, Vec::new()));
                topics.len() - 1
            });
            let channel = ListedChannel::new(format!("{group}.{name}"), &timed);
            topics[topic].channels.push(channel);
            layouts[topic].1.push(index);
        }
    }
    let tdms = Tdms {
        file,
        contents,
        topics: layouts,
        scales,
    };
    Ok(Recording::of_channels("TDMS", "time", topics, tdms))
}
