//! What a narrow float stands for.

/// The shortest decimal that reads back as `single`: what its writer meant.
#[inline]
pub fn widen(single: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(single)).unwrap_or(single.into())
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
