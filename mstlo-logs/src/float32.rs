//! What a narrow float stands for.

/// How many floats are widened at once, within the first-level cache.
const STRIP: usize = 256;

/// The shortest decimal that reads back as `single`: what its writer meant.
#[inline]
pub fn widen(single: f32) -> f64 {
    match by_arithmetic(single, scale_of(single)) {
        double if double.is_nan() => by_text(single),
        double => double,
    }
}

/// [`widen`] for each of `singles`. The slices must be equally long.
pub fn widen_all(singles: &[f32], doubles: &mut [f64]) {
    assert_eq!(singles.len(), doubles.len());
    let widest = mstlo_runtime::InstructionSet::widest();
    for (singles, doubles) in singles.chunks(STRIP).zip(doubles.chunks_mut(STRIP)) {
        // Looking up is a loop of its own, so that the arithmetic is vectorised.
        for (double, &single) in doubles.iter_mut().zip(singles) {
            *double = scale_of(single);
        }
        let has_nan = widest.dispatch(
            #[inline(always)]
            || {
                let mut has_nan = 0;
                for (double, &single) in doubles.iter_mut().zip(singles) {
                    *double = by_arithmetic(single, *double);
                    has_nan |= u64::from(double.is_nan());
                }
                has_nan != 0
            },
        );
        if has_nan {
            let pairs = doubles.iter_mut().zip(singles);
            for (double, &single) in pairs.filter(|(double, _)| double.is_nan()) {
                *double = by_text(single);
            }
        }
    }
}

/// As [`widen`], for the bits of a 16-bit float.
pub fn widen_half(bits: u16) -> f64 {
    const INFINITY: u16 = 0x7C00;
    let value = |bits: u16| match bits >> 10 {
        0 => f64::from(bits) / f64::from(1 << 24),
        exponent => {
            f64::from(bits & 0x3FF | 0x400) * f64::from(1_u32 << exponent) / f64::from(1 << 25)
        }
    };
    let magnitude = match bits & 0x7FFF {
        0 => 0.0,
        INFINITY => f64::INFINITY,
        bits if bits > INFINITY => f64::NAN,
        bits => {
            let exact = value(bits);
            let [low, high] = [bits - 1, bits + 1].map(|next| exact.midpoint(value(next)));
            // A tie rounds to the even one.
            let reads_back = |&decimal: &f64| match bits % 2 {
                0 => low <= decimal && decimal <= high,
                _ => low < decimal && decimal < high,
            };
            let mut decimals = (1..=5).map(|digits| crate::text::rounded(exact, digits).0);
            decimals.find(reads_back).unwrap_or(exact)
        }
    };
    if bits >> 15 == 1 {
        -magnitude
    } else {
        magnitude
    }
}

#[cold]
fn by_text(single: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(single)).unwrap_or(single.into())
}

/// The biased exponents for which a float times the power of ten below is exact in 53 bits.
const EXPONENTS: std::ops::Range<usize> = 111..150;

/// For each of those, the least power of ten at which neighbouring floats are 1 or more apart.
/// It is NaN for any other exponent.
const SCALES: [f64; 256] = {
    let mut scales = [f64::NAN; 256];
    let mut exponent = EXPONENTS.start;
    while exponent < EXPONENTS.end {
        scales[exponent] = 1.0;
        while scales[exponent] < (1_u64 << (150 - exponent)) as f64 {
            scales[exponent] *= 10.0;
        }
        exponent += 1;
    }
    scales
};

#[inline(always)]
fn scale_of(single: f32) -> f64 {
    SCALES[(single.to_bits() >> 23 & 0xFF) as usize]
}

/// At its scale, the numbers that round to `single` include a whole one, and at most one multiple
/// of ten. The shortest is that multiple, or else the nearest whole number. NaN if it has no scale.
#[inline(always)]
fn by_arithmetic(single: f32, scale: f64) -> f64 {
    // Adding this leaves no bits for a fraction.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    const HALF_STEP_AT_ONE: f64 = f32::EPSILON as f64 / 2.0;
    let exact = f64::from(single);
    let scaled = exact * scale;
    let power_of_two = f64::from_bits(exact.to_bits() & f64::INFINITY.to_bits());
    let tens = (scaled * 0.1 + ROUNDER - ROUNDER) * 10.0;
    let digits = match (tens - scaled).abs() < power_of_two * HALF_STEP_AT_ONE * scale {
        true => tens,
        false => scaled + ROUNDER - ROUNDER,
    };
    let decimal = digits / scale;
    if exact == 0.0 { exact } else { decimal }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agrees(all_bits: impl Iterator<Item = u32>) {
        let singles = Vec::from_iter(all_bits.map(f32::from_bits));
        let mut doubles = vec![0.0; singles.len()];
        widen_all(&singles, &mut doubles);
        for (single, double) in singles.into_iter().zip(doubles) {
            let all = [double, widen(single), by_text(single)];
            match single.is_nan() {
                true => assert!(all.iter().all(|double| double.is_nan())),
                false => assert_eq!(all.map(f64::to_bits), [double.to_bits(); 3], "{single}"),
            }
        }
    }

    #[test]
    fn arithmetic_agrees_with_text() {
        assert_eq!(widen(0.1), 0.1);
        assert_agrees((0..=u32::MAX).step_by(20_011));
        assert_agrees((0..512).flat_map(|top| [0, 1, (1 << 23) - 1].map(|low| top << 23 | low)));
    }

    #[test]
    fn a_half_is_its_shortest_decimal() {
        let bits = [0x2E66, 0xAE66, 0x0001, 0x3C00, 0x7BFF, 0xFC00];
        let values = [0.1, -0.1, 6e-8, 1.0, 65500.0, f64::NEG_INFINITY];
        assert_eq!(bits.map(widen_half), values);
        assert!(widen_half(0x7C01).is_nan());
    }

    #[test]
    #[ignore = "takes a minute, optimised"]
    fn arithmetic_agrees_with_text_on_every_float() {
        for exponent in EXPONENTS.map(|exponent| exponent as u32) {
            assert_agrees(exponent << 23..(exponent + 1) << 23);
        }
    }
}
