//! The drive's readings in blocks, as a DMA buffer would bring them.

use core::mem::MaybeUninit;

use mstlo::{DelayedSemantics, Semantics, SizedBlock, StepError};

use crate::{
    TICKS, drive,
    plant::Plant,
    tally::{Judged, Tally},
};

/// The rows in one buffer.
const ROWS: usize = 100;

/// Room for a monitor and the values of one buffer. As a `static` it takes RAM only.
pub struct Buffered<S: DelayedSemantics<f32>> {
    monitor: MaybeUninit<drive::Monitor<S>>,
    block: SizedBlock<drive::Property, S, ROWS>,
}

impl<S: DelayedSemantics<f32> + Semantics<f32, Value: Judged>> Buffered<S> {
    /// It has seen no row.
    pub const IDLE: Self = Self {
        monitor: MaybeUninit::uninit(),
        block: SizedBlock::new(),
    };

    /// Whether the whole run gives the same verdicts in blocks as tick by tick.
    ///
    /// # Errors
    ///
    /// If the monitor refuses a row.
    pub fn agrees_with_ticks(&mut self) -> Result<bool, StepError> {
        let tallies = || drive::Property::ALL.map(|property| Tally::new(property.name()));
        let (mut by_ticks, mut by_blocks) = (tallies(), tallies());

        let (monitor, mut plant) = (drive::Monitor::init_in(&mut self.monitor), Plant::new());
        for tick in 0..TICKS {
            monitor.tick(plant.step(tick), |it| {
                by_ticks[it.property as usize].add(0, it)
            })?;
        }

        monitor.reset();
        let mut plant = Plant::new();
        for first in (0..TICKS).step_by(ROWS) {
            let rows: [_; ROWS] = core::array::from_fn(|row| plant.step(first + row as u32));
            (monitor.tick_block(&rows, &mut self.block)).map_err(|error| error.cause)?;
            for (tally, property) in by_blocks.iter_mut().zip(drive::Property::ALL) {
                self.block
                    .verdicts(property)
                    .for_each(|it| tally.add(0, it));
            }
        }
        Ok(by_blocks == by_ticks)
    }
}
