//! What a narrow float stands for.

/// The shortest decimal that reads back as `single`: what its writer meant.
#[inline]
pub fn widen(single: f32) -> f64 {
    by_arithmetic(single).unwrap_or_else(|| by_text(single))
}

/// [`widen`] for each of `singles`. The slices must be equally long.
pub fn widen_all(singles: &[f32], doubles: &mut [f64]) {
    assert_eq!(singles.len(), doubles.len());
    for (double, &single) in doubles.iter_mut().zip(singles) {
        *double = widen(single);
    }
}

/// As [`widen`], for the bits of a 16-bit float.
pub fn widen_half(bits: u16) -> f64 {
    let half = half::f16::from_bits(bits);
    let exact = half.to_f64();
    (1..=5)
        .map(|digits| crate::text::rounded(exact, digits).0)
        .find(|&decimal| half::f16::from_f64(decimal) == half)
        .unwrap_or(exact)
}

#[cold]
fn by_text(single: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(single)).unwrap_or(single.into())
}

/// The biased exponents for which a float times the power of ten below is exact in 53 bits.
const EXPONENTS: std::ops::Range<usize> = 111..150;

/// For each of those, the least power of ten at which neighbouring floats are 1 or more apart.
const SCALES: [f64; EXPONENTS.end - EXPONENTS.start] = {
    let mut scales = [1.0; EXPONENTS.end - EXPONENTS.start];
    let mut index = 0;
    while index < scales.len() {
        while scales[index] < (1_u64 << (150 - EXPONENTS.start - index)) as f64 {
            scales[index] *= 10.0;
        }
        index += 1;
    }
    scales
};

/// At that scale, the numbers that round to `single` include a whole one, and at most one multiple
/// of ten. The shortest is that multiple, or else the nearest whole number.
#[inline]
fn by_arithmetic(single: f32) -> Option<f64> {
    // Adding this leaves no bits for a fraction.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let exponent = (single.to_bits() >> 23 & 0xFF) as usize;
    let Some(&scale) = SCALES.get(exponent.wrapping_sub(EXPONENTS.start)) else {
        return (single == 0.0).then_some(single.into());
    };
    let scaled = f64::from(single) * scale;
    let half_step = f64::from_bits((exponent as u64 + 1023 - 151) << 52) * scale;
    let tens = (scaled * 0.1 + ROUNDER - ROUNDER) * 10.0;
    let whole = scaled + ROUNDER - ROUNDER;
    let digits = if (tens - scaled).abs() < half_step {
        tens
    } else {
        whole
    };
    let decimal = digits / scale;
    // Below a power of two the floats are closer together.
    (decimal as f32 == single).then_some(decimal)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agrees(all_bits: impl Iterator<Item = u32>) {
        for single in all_bits
            .map(f32::from_bits)
            .filter(|single| !single.is_nan())
        {
            assert_eq!(
                widen(single).to_bits(),
                by_text(single).to_bits(),
                "{single}"
            );
        }
    }

    #[test]
    fn arithmetic_agrees_with_text() {
        assert_eq!(widen(0.1), 0.1);
        assert_agrees((0..=u32::MAX).step_by(20_011));
        assert_agrees((0..512).flat_map(|top| [0, 1, (1 << 23) - 1].map(|low| top << 23 | low)));
    }

    #[test]
    #[ignore = "takes a minute, optimised"]
    fn arithmetic_agrees_with_text_on_every_float() {
        assert_agrees((EXPONENTS.start as u32) << 23..(EXPONENTS.end as u32) << 23);
    }
}
