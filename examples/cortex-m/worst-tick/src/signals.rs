//! The inputs.

use core::f32::consts::TAU;

use fastrand::Rng;

/// Fills a trace, for a window of some width.
type Fill = fn(&mut [f32], usize);

/// Every signal, and its name.
pub const ALL: [(&str, Fill); 3] = [("chirp", chirp), ("noise", noise), ("cliff", cliffs)];

/// A cosine that slows from 0.1 to 0.0001 turns a tick.
fn chirp(trace: &mut [f32], _width: usize) {
    let (len, mut turns) = (trace.len() as f32, 0.0);
    for (tick, x) in trace.iter_mut().enumerate() {
        *x = libm::cosf(TAU * turns);
        turns += 0.1 + (1e-4 - 0.1) * tick as f32 / len;
        turns -= f32::from(turns >= 1.0);
    }
}

fn noise(trace: &mut [f32], _width: usize) {
    let mut rng = Rng::with_seed(1);
    trace.fill_with(|| 2.0 * rng.f32() - 1.0);
}

/// Ramps that outlast the window and end in a cliff. A rising one is the worst for a deque of
/// minima, and a falling one for a deque of maxima, so they take turns. A cliff stops short of
/// the window's oldest value, since past it the deque is emptied in one step.
fn cliffs(trace: &mut [f32], width: usize) {
    let len = width + 10;
    for (tick, x) in trace.iter_mut().enumerate() {
        let sign = if tick / len % 2 == 0 { 1.0 } else { -1.0 };
        *x = match tick % len {
            step if step == len - 1 => -0.7 * sign,
            step => sign * (1.8 * step as f32 / len as f32 - 0.9),
        };
    }
}
