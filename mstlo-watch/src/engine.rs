//! The engine of one property for one key.
//!
//! An engine takes kilobytes, nearly all of it the same for every key. So between two calls a key
//! of a large fleet keeps only the bytes of its state, and borrows an engine to go on from them.

use mstlo_runtime::{Spans, row_engine::RowEngine, saving::StateError};

pub(crate) type LiveEngine = Box<dyn RowEngine<bool, Spans>>;

/// A state of more bytes than this is too slow to restore for each message, so it keeps its engine.
const MAX_PARKED_BYTES: usize = 4096;

#[derive(Clone)]
pub(crate) struct Engine {
    live: Option<LiveEngine>,
    /// Its state, while it is not live.
    parked: Vec<u8>,
    /// How many more calls it stays live for, since its state was found too large.
    stays_live: usize,
}

/// The engine that the keys of one property take turns with.
#[derive(Clone)]
pub(crate) struct Spare {
    /// It has seen no row.
    unused: LiveEngine,
    engine: Option<LiveEngine>,
    bytes: Vec<u8>,
}

impl Spare {
    pub fn new(unused: LiveEngine) -> Self {
        Self {
            unused,
            engine: None,
            bytes: Vec::new(),
        }
    }

    fn lend(&mut self) -> LiveEngine {
        self.engine.take().unwrap_or_else(|| self.unused.clone())
    }

    fn lend_in(&mut self, mut state: &[u8]) -> LiveEngine {
        let mut engine = self.lend();
        let restored = engine.restore(&mut state);
        restored.expect("an engine of this property has written or read the bytes");
        engine
    }
}

impl Engine {
    /// One that has seen no row. `ages` are those of its signals at the first.
    pub fn new(ages: &[i64], spare: &mut Spare) -> Self {
        let mut engine = spare.lend();
        engine.reset();
        engine.set_first_ages(ages);
        Self {
            live: Some(engine),
            parked: Vec::new(),
            stays_live: 0,
        }
    }

    /// One whose state is at the start of `bytes`.
    pub fn read(bytes: &mut &[u8], spare: &mut Spare) -> Result<Self, StateError> {
        let (mut engine, all) = (spare.lend(), *bytes);
        engine.restore(bytes)?;
        spare.engine = Some(engine);
        Ok(Self {
            live: None,
            parked: all[..all.len() - bytes.len()].to_vec(),
            stays_live: 0,
        })
    }

    /// Adds its state to `bytes`.
    pub fn write(&self, bytes: &mut Vec<u8>) {
        match &self.live {
            Some(engine) => save(engine, bytes),
            None => bytes.extend(&self.parked),
        }
    }

    /// Its state, unless it is live.
    pub fn parked(&self) -> &[u8] {
        &self.parked
    }

    pub fn is_parked(&self) -> bool {
        self.live.is_none()
    }

    pub fn live(&mut self, spare: &mut Spare) -> &mut LiveEngine {
        self.live.get_or_insert_with(|| spare.lend_in(&self.parked))
    }

    /// A copy of one that is parked, to try something on.
    pub fn copy<'a>(&self, spare: &'a mut Spare) -> &'a mut LiveEngine {
        let copy = spare.lend_in(&self.parked);
        spare.engine.insert(copy)
    }

    /// Gives the engine back, and keeps its state as bytes.
    pub fn park(&mut self, spare: &mut Spare) {
        let Some(engine) = &self.live else {
            return;
        };
        if self.stays_live > 0 {
            return self.stays_live -= 1;
        }
        spare.bytes.clear();
        save(engine, &mut spare.bytes);
        let len = spare.bytes.len();
        if len > MAX_PARKED_BYTES {
            // Waiting in proportion to the size keeps the cost constant for each call.
            return (self.parked, self.stays_live) = (Vec::new(), len);
        }
        if !(len..len + len / 2 + 128).contains(&self.parked.capacity()) {
            self.parked = Vec::with_capacity(len + len / 4 + 32);
        }
        self.parked.clone_from(&spare.bytes);
        spare.engine = self.live.take();
    }
}

fn save(engine: &LiveEngine, bytes: &mut Vec<u8>) {
    engine
        .save(bytes)
        .expect("the interpreter saves every state");
}
