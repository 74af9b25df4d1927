//! Requirements in the style of ARCH-COMP's automatic transmission, on a car with three faults.
//! It shows how much sooner the eager semantics and RoSI see each fault than the delayed ones.

use mstlo::prelude::*;

stl! {
    mod gearbox {
        period 50ms;
        signal speed, gear, brake;

        /// The speed stays under 120 km/h for the next 40 s.
        property speed_limit = G[0, 40] speed < 120;

        // Thresholds between the gears give a change a margin that is not 0.
        let shifted = rise(gear > 1.5) || fall(gear > 1.5) || rise(gear > 2.5) || fall(gear > 2.5);
        /// After a change of gear, the gear holds for 2.5 s.
        property gear_holds = shifted -> G[50ms, 2.5] !shifted;

        /// For the next minute, braking brings the car under 60 km/h in 8 s.
        property brakes_work = G[0, 60] (brake -> F[0, 8] speed < 60);
    }
}

use gearbox::{Monitor, PERIOD, Property, Row};

/// Seventy seconds of driving. The limiter is set too high, the gearbox hunts on a hill, and the brakes fade.
fn drive() -> impl Iterator<Item = (f64, Row)> {
    let step = PERIOD.as_secs_f64();
    let (mut speed, mut gear) = (0.0_f64, 1.0_f64);
    (0..1_400).map(move |row| {
        let now = f64::from(row) / 20.0;
        let is_braking = now >= 45.0;
        let hill = if (10.5..14.0).contains(&now) {
            6.5
        } else {
            0.0
        };
        let push = match is_braking {
            true => -4.0,
            false if speed < 124.0 => 10.0 - 1.8 * gear,
            false => 0.0,
        };
        speed = (speed + step * (push - hill - 0.01 * speed)).max(0.0);
        // Without hysteresis to speak of.
        let (up, down) = (35.0 * gear, 35.0 * (gear - 1.0) - 1.0);
        gear = (gear + f64::from(speed > up) - f64::from(speed < down)).min(3.0);
        let brake = f64::from(is_braking);
        (now, Row { speed, gear, brake })
    })
}

/// When each property is first seen to fail, if `feed` reports the failures that a row shows.
fn first_alarms(
    mut feed: impl FnMut(Row, &mut dyn FnMut(Property)) -> Result<(), StepError>,
) -> Result<[Option<f64>; 3], StepError> {
    let mut alarms = [None; 3];
    for (now, row) in drive() {
        feed(row, &mut |property| {
            alarms[property as usize].get_or_insert(now);
        })?;
    }
    Ok(alarms)
}

fn boolean_alarms<S: Semantics<Value = bool>>() -> Result<[Option<f64>; 3], StepError> {
    let mut monitor = Monitor::<S>::new();
    first_alarms(|row, alarm| {
        monitor.tick(row, |verdict| {
            if !verdict.value {
                alarm(verdict.property);
            }
        })
    })
}

fn rosi_alarms() -> Result<[Option<f64>; 3], StepError> {
    let mut monitor = Monitor::<Rosi>::new();
    first_alarms(|row, alarm| {
        let mut check = |verdict: Verdict<RobustnessInterval, Property>| {
            if verdict.value.upper < 0.0 {
                alarm(verdict.property);
            }
        };
        monitor.tick(row, &mut check)?;
        monitor.open(check);
        Ok(())
    })
}

fn main() -> Result<(), StepError> {
    let columns = [
        boolean_alarms::<DelayedQualitative>()?,
        boolean_alarms::<EagerQualitative>()?,
        rosi_alarms()?,
    ];
    println!("When each fault is first reported:");
    println!("{:12}{:>10}{:>10}{:>10}", "", "delayed", "eager", "RoSI");
    for property in Property::ALL {
        let [delayed, eager, rosi] = columns.map(|alarms| match alarms[property as usize] {
            Some(seconds) => format!("{seconds:.2} s"),
            None => "never".to_owned(),
        });
        println!("{property:12}{delayed:>10}{eager:>10}{rosi:>10}");
    }
    Ok(())
}

#[test]
fn eager_and_rosi_see_each_fault_before_the_delayed_semantics() {
    let delayed = boolean_alarms::<DelayedQualitative>().unwrap();
    let eager = boolean_alarms::<EagerQualitative>().unwrap();
    assert_eq!(rosi_alarms().unwrap(), eager);
    for (eager, delayed) in eager.iter().zip(delayed) {
        assert!(eager.unwrap() < delayed.unwrap());
    }
}
