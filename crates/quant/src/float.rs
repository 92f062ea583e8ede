//! Steps on one float that vectorise on every CPU, unlike their namesakes in the standard library.

/// 1.5 x 2^23, where float32 has whole numbers only.
const SHIFT: f32 = 12_582_912.0;

/// The nearest whole number, for values under 2^22.
#[inline(always)]
pub fn round(value: f32) -> f32 {
    (value + SHIFT) - SHIFT
}

/// [`round`] as an integer, without the range check that keeps `as` from vectorising.
#[inline(always)]
pub fn to_integer(value: f32) -> i32 {
    (value + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()) as i32
}
