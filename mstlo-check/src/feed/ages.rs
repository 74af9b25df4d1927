//! Ages the samples of a live log by the wall clock, of which the reader knows nothing.

use mstlo_logs::{Event, Stale};

#[derive(Clone)]
pub struct Ages {
    max_age: i64,
    signals: Vec<Age>,
}

#[derive(Clone)]
struct Age {
    signal: String,
    /// The time that the log gave for the last sample.
    stated: Option<i64>,
    /// When that sample is too old, counted from the time reached if it came late.
    expires: i64,
    is_stale: bool,
}

impl Age {
    /// Ends the stretch in which it is stale, if it is.
    fn recover(&mut self, until: i64) -> Option<Stale> {
        std::mem::take(&mut self.is_stale).then(|| Stale {
            signal: self.signal.clone(),
            from: std::mem::replace(&mut self.expires, i64::MAX),
            until,
        })
    }
}

impl Ages {
    pub fn new<'a>(signals: impl Iterator<Item = &'a str>, max_age: i64) -> Self {
        let signals = Vec::from_iter(signals.map(|signal| Age {
            signal: signal.into(),
            stated: None,
            expires: i64::MAX,
            is_stale: false,
        }));
        Self { max_age, signals }
    }

    /// The signals that have become too old by `now`, and when.
    pub fn expire(&mut self, now: i64) -> Vec<(String, i64)> {
        let signals = self.signals.iter_mut();
        let expired = signals.filter(|age| !age.is_stale && age.expires < now);
        Vec::from_iter(expired.map(|age| {
            age.is_stale = true;
            (age.signal.clone(), age.expires)
        }))
    }

    /// Takes an event that comes when the clock has `reached` a time, and gives the stale stretches
    /// that it ends. One that the reader found too is given in the reader's event.
    pub fn take(&mut self, event: &mut Event, reached: i64) -> Vec<Stale> {
        let mut ended = Vec::new();
        match event {
            Event::Stale(stale) => {
                let age = self.signals.iter_mut().find(|it| it.signal == stale.signal);
                if let Some(own) = age.and_then(|age| age.recover(stale.until.max(reached))) {
                    *stale = own;
                }
            }
            Event::Rows(batch) => {
                for (age, &stated) in self.signals.iter_mut().zip(batch.sampled()) {
                    if age.stated.replace(stated) != Some(stated) {
                        ended.extend(age.recover(stated.max(reached)));
                        age.expires = stated.max(reached).saturating_add(self.max_age);
                    }
                }
            }
            Event::End(_) => {
                ended.extend(self.signals.iter_mut().filter_map(|it| it.recover(reached)));
            }
            _ => {}
        }
        ended
    }
}
