use std::array::from_fn;

pub(super) const MAX_WIDTH: usize = 16;

/// One instruction set's vectors of float32. A value of the type proves that the CPU has that instruction set.
pub(super) trait Lanes: Copy {
    type Vector: Copy;
    /// 8 or [`MAX_WIDTH`].
    const WIDTH: usize;

    fn zero(self) -> Self::Vector;

    fn splat(self, value: f32) -> Self::Vector;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// In each lane the lesser. Neither may be NaN.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Whether every lane is finite, and of a magnitude above `least`.
    fn are_above(self, vector: Self::Vector, least: f32) -> bool;

    /// Into the first `WIDTH` values.
    fn store(self, vector: Self::Vector, values: &mut [f32; MAX_WIDTH]);

    /// # Safety
    /// `WIDTH` values must be readable at `values`.
    unsafe fn load(self, values: *const f32) -> Self::Vector;

    /// Fewer than `WIDTH` values, then zeros.
    fn load_tail(self, values: &[f32]) -> Self::Vector;

    fn add_squared_difference(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn add_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Adds the upper half of the lanes to the lower, again and again.
    fn sum(self, vector: Self::Vector) -> f32;

    /// Hints that the memory some way past `values[at]` comes next, as it does in a scan.
    #[inline(always)]
    fn read_ahead(self, _values: &[f32], _at: usize) {}
}

/// For [`Lanes::read_ahead`]. The CPU's own prefetcher does not run far enough ahead of this much arithmetic.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) fn read_ahead(values: &[f32], at: usize) {
    const VALUES_AHEAD: usize = 768;
    flyset_simd::prefetch_line(values.as_ptr().wrapping_add(at + VALUES_AHEAD));
}

/// Arrays, which the compiler turns into NEON or SSE.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Lanes for Portable {
    type Vector = [f32; 8];
    const WIDTH: usize = 8;

    #[inline(always)]
    fn zero(self) -> [f32; 8] {
        [0.0; 8]
    }

    #[inline(always)]
    fn splat(self, value: f32) -> [f32; 8] {
        [value; 8]
    }

    #[inline(always)]
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn min(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        from_fn(|lane| if a[lane] < b[lane] { a[lane] } else { b[lane] })
    }

    #[inline(always)]
    fn max(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        from_fn(|lane| if a[lane] > b[lane] { a[lane] } else { b[lane] })
    }

    #[inline(always)]
    fn are_above(self, vector: [f32; 8], least: f32) -> bool {
        vector.iter().fold(true, |all, value| all & (value.abs() > least) & (value.abs() < f32::INFINITY))
    }

    #[inline(always)]
    fn store(self, vector: [f32; 8], values: &mut [f32; MAX_WIDTH]) {
        values[..8].copy_from_slice(&vector);
    }

    #[inline(always)]
    unsafe fn load(self, values: *const f32) -> [f32; 8] {
        // SAFETY: the caller vouches for eight values, and an array has the alignment of its items.
        unsafe { values.cast::<[f32; 8]>().read() }
    }

    #[inline(always)]
    fn load_tail(self, values: &[f32]) -> [f32; 8] {
        from_fn(|lane| values.get(lane).copied().unwrap_or(0.0))
    }

    #[inline(always)]
    fn add_squared_difference(self, sum: [f32; 8], a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        from_fn(|lane| sum[lane] + (a[lane] - b[lane]) * (a[lane] - b[lane]))
    }

    #[inline(always)]
    fn add_product(self, sum: [f32; 8], a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        from_fn(|lane| sum[lane] + a[lane] * b[lane])
    }

    #[inline(always)]
    fn sum(self, [a, b, c, d, e, f, g, h]: [f32; 8]) -> f32 {
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}
