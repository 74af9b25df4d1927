//! A DC motor under a PI speed loop, with faults now and then.
//!
//! It uses only arithmetic that IEEE 754 defines exactly, so every machine gets the same rows.

use fastrand::Rng;

use crate::{drive, winding};

/// Ticks in a duty cycle: run, brake, rest.
const CYCLE: u32 = 4_000;
const RUN_UNTIL: u32 = 2_500;
const BRAKE_UNTIL: u32 = 3_200;
const AMPS_LIMIT: f32 = 14.0;
const AMBIENT: f32 = 25.0;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Jam,
    Overload,
    WornBrake,
    StuckBrake,
}

impl Fault {
    fn at(tick: u32) -> Option<Self> {
        match (tick / CYCLE, tick % CYCLE) {
            (5 | 17, 1_000..1_700) => Some(Self::Jam),
            (9 | 10, _) => Some(Self::Overload),
            (13, _) => Some(Self::WornBrake),
            (21, 1_500..1_520) => Some(Self::StuckBrake),
            _ => None,
        }
    }
}

pub(crate) struct Plant {
    rng: Rng,
    rpm: f32,
    amps: f32,
    integral: f32,
    celsius: f32,
    next_reading: u32,
}

impl Plant {
    pub(crate) fn new() -> Self {
        Self {
            rng: Rng::with_seed(1),
            rpm: 0.0,
            amps: 0.0,
            integral: 0.0,
            celsius: AMBIENT,
            next_reading: 0,
        }
    }

    /// Moves on by a period, and reads the sensors.
    pub(crate) fn step(&mut self, tick: u32) -> drive::Row {
        let (phase, fault) = (tick % CYCLE, Fault::at(tick));
        let target = match phase {
            100..RUN_UNTIL => 1_500.0 + 250.0 * (tick / CYCLE % 4) as f32,
            _ => 0.0,
        };
        let brake = (RUN_UNTIL..BRAKE_UNTIL).contains(&phase) || fault == Some(Fault::StuckBrake);
        let demand = self.control(target);
        self.amps += 0.2 * (demand - self.amps);
        let drag = match fault {
            Some(Fault::Jam) => 0.5,
            Some(Fault::WornBrake) if brake => 0.005,
            _ if brake => 0.03,
            Some(Fault::Overload) => 0.013,
            _ => 0.003,
        };
        self.rpm += 1.6 * self.amps - drag * self.rpm;
        self.celsius += 2e-4 * self.amps * self.amps - 2e-4 * (self.celsius - AMBIENT);
        drive::Row {
            target,
            rpm: self.rpm + 8.0 * self.noise(),
            amps: self.amps + 0.2 * self.noise(),
            brake,
            phase: match phase {
                100..RUN_UNTIL => drive::Phase::Run,
                RUN_UNTIL..BRAKE_UNTIL => drive::Phase::Stop,
                _ => drive::Phase::Rest,
            },
        }
    }

    /// The thermometer answers every 50 to 150 ticks.
    pub(crate) fn read_thermometer(&mut self, tick: u32) -> Option<winding::Row> {
        (tick == self.next_reading).then(|| {
            self.next_reading += self.rng.u32(50..=150);
            let celsius = f64::from(self.celsius + 0.3 * self.noise());
            winding::Row { celsius }
        })
    }

    /// The current that the speed loop asks for.
    fn control(&mut self, target: f32) -> f32 {
        if target == 0.0 {
            self.integral = 0.0;
            return 0.0;
        }
        let error = target - self.rpm;
        let demand = 0.02 * error + self.integral;
        if demand < AMPS_LIMIT {
            self.integral += 2e-4 * error;
        }
        demand.clamp(0.0, AMPS_LIMIT)
    }

    fn noise(&mut self) -> f32 {
        2.0 * self.rng.f32() - 1.0
    }
}
