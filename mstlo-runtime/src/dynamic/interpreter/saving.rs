//! Saves the interpreter's kernels and deciders, in their [`SavedOrder`].

use alloc::vec::Vec;
use core::any::Any;

use bytemuck::Zeroable;

use super::{
    cell::{Cell, Wired},
    cells::{Cells, Pass},
    rules::Rules,
    running::{RuleMemory, Running},
    saved_order::SavedOrder,
    wires::Home,
};
use crate::{
    kernels::{
        Flow, Kernel,
        deciders::{Leaf, saving::Undecided},
        saving::Window,
    },
    values::saving::{Restored, read_value, write_value},
};

const KNOWN_KINDS: &str = "the interpreter has no other kind of pipeline";

/// Saves a pipeline, or eager leaves and deciders, that has reached the tick `now`.
pub(super) fn save(kernels: &dyn Any, order: &SavedOrder, now: i64, bytes: &mut Vec<u8>) {
    if let Some((leaves, rules)) = kernels.downcast_ref::<(Cells<bool>, Rules)>() {
        leaves.save(order, now, bytes);
        let all = rules.0.as_deref().unwrap_or_default();
        for &(decider, has_track) in &order.deciders {
            all[decider].save(has_track, now, bytes);
        }
    } else if let Some(cells) = kernels.downcast_ref::<Cells<bool>>() {
        cells.save(order, now, bytes);
    } else {
        let cells = kernels.downcast_ref::<Cells<f64>>().expect(KNOWN_KINDS);
        cells.save(order, now, bytes);
    }
}

/// Restores what [`save`] saved, into kernels that have just been started.
pub(super) fn restore(
    kernels: &mut dyn Any,
    order: &SavedOrder,
    now: i64,
    bytes: &mut &[u8],
) -> Restored {
    if let Some((leaves, rules)) = kernels.downcast_mut::<(Cells<bool>, Rules)>() {
        leaves.restore(order, now, bytes)?;
        let all = rules.0.as_deref_mut().unwrap_or_default();
        (order.deciders.iter())
            .try_for_each(|&(decider, has_track)| all[decider].restore(has_track, now, bytes))
    } else if let Some(cells) = kernels.downcast_mut::<Cells<bool>>() {
        cells.restore(order, now, bytes)
    } else {
        let cells = kernels.downcast_mut::<Cells<f64>>().expect(KNOWN_KINDS);
        cells.restore(order, now, bytes)
    }
}

impl<V: Flow> Cells<V> {
    fn save(&self, order: &SavedOrder, now: i64, bytes: &mut Vec<u8>) {
        for &(group, home) in &order.kernels {
            let group = &self.groups()[group];
            match home {
                Home::Cell(index) => group.cells[index].save(now, bytes),
                Home::Value(index) => write_value(group.values[index], bytes),
                Home::Window(width) => Window { width, now }.save(&self.window, V::TOP, bytes),
            }
        }
    }

    fn restore(&mut self, order: &SavedOrder, now: i64, bytes: &mut &[u8]) -> Restored {
        for &(group, home) in &order.kernels {
            match home {
                Home::Window(width) => {
                    Window { width, now }.restore::<V>(&mut self.window, bytes)?
                }
                Home::Cell(index) => self.groups_mut()[group].cells[index].restore(now, bytes)?,
                Home::Value(index) => {
                    let value: V = read_value(bytes)?;
                    self.groups_mut()[group].values[index..][..2]
                        .copy_from_slice(&[value, value.not()]);
                }
            }
        }
        for group in self.groups_mut() {
            if let Pass::Agenda(agenda) = &mut group.pass {
                agenda.wake_all(now + 1);
            }
        }
        Ok(())
    }
}

impl<K, const ARITY: usize> Wired<K, ARITY> {
    fn window(&self, now: i64) -> Window {
        let width = self.width;
        Window { width, now }
    }
}

/// Runs `$line` for a delay or a sliding minimum, `$until` for an until, and then the other arms.
macro_rules! by_kernel {
    ($cell:expr, $it:ident => $line:expr, $until:expr, $($others:tt)*) => {
        match $cell {
            Cell::Delay($it) => $line,
            Cell::TimedDelay($it) => $line,
            Cell::All($it) | Cell::Any($it) => $line,
            Cell::RealtimeAll($it) | Cell::RealtimeAny($it) => $line,
            Cell::TimedAll($it) | Cell::TimedAny($it) => $line,
            Cell::Until($it) => $until,
            Cell::TimedUntil($it) => $until,
            $($others)*
            Cell::Atom(_) | Cell::True | Cell::Atoms(_) | Cell::Junction(_) | Cell::Junctions(_) | Cell::Not(_)
            | Cell::And(..) | Cell::Or(..) | Cell::Before(..) | Cell::After(..) => {
                unreachable!("it has no kernel")
            }
        }
    };
}

impl<V: Flow> Cell<V> {
    fn save(&self, now: i64, bytes: &mut Vec<u8>) {
        by_kernel! {
            self,
            it => it.window(now).save(&it.kernel, V::TOP, bytes),
            it.window(now).save_until::<V>(&it.kernel, bytes),
            Cell::Since(it) => it.window(now).save_register(&it.kernel, [V::TOP, V::BOTTOM], bytes),
            Cell::FirstUntil(it) => {
                for input in [V::BOTTOM, V::TOP] {
                    it.window(now).save_register(&it.kernel, [input; 2], bytes);
                }
            }
            Cell::Latch(it) => it.window(now).save_register(&it.kernel, [V::TOP], bytes),
        }
    }

    fn restore(&mut self, now: i64, bytes: &mut &[u8]) -> Restored {
        by_kernel! {
            self,
            it => it.window(now).restore::<V>(&mut it.kernel, bytes)?,
            it.window(now).restore_until::<V>(&mut it.kernel, bytes)?,
            Cell::Since(it) => _ = it.kernel.step(now, it.width, [V::BOTTOM, read_value(bytes)?]),
            Cell::FirstUntil(it) => {
                let (least, greatest): (V, V) = (read_value(bytes)?, read_value(bytes)?);
                it.kernel.step(now, it.width, [greatest, least]);
            }
            Cell::Latch(it) => {
                (it.kernel).step(now.min(it.width), it.width, [read_value::<V>(bytes)?]);
            }
        }
        Ok(())
    }
}

impl Running {
    fn save(&self, has_track: bool, now: i64, bytes: &mut Vec<u8>) {
        if has_track {
            self.track.save(now, bytes);
        }
        match &self.memory {
            RuleMemory::None | RuleMemory::Leaf(_) => {}
            RuleMemory::Behind(it) => it.save(now, bytes),
            RuleMemory::Bits(it) => it.save(now, bytes),
            RuleMemory::Spans(it) => it.save(now, bytes),
            RuleMemory::Shift(it) => it.save(now, bytes),
            RuleMemory::Chain(it) => it.save(now, bytes),
        }
    }

    fn restore(&mut self, has_track: bool, now: i64, bytes: &mut &[u8]) -> Restored {
        if has_track {
            self.track.restore(now, bytes)?;
        }
        match &mut self.memory {
            RuleMemory::None => {}
            // An agenda reports only the outputs that differ from a started cell's, which is false.
            RuleMemory::Leaf(it) => *it = Leaf::zeroed(),
            RuleMemory::Behind(it) => it.restore(now, bytes)?,
            RuleMemory::Bits(it) => it.restore(now, bytes)?,
            RuleMemory::Spans(it) => it.restore(now, bytes)?,
            RuleMemory::Shift(it) => it.restore(now, bytes)?,
            RuleMemory::Chain(it) => it.restore(now, bytes)?,
        }
        Ok(())
    }
}
