//! Values that prove an instruction set. Safe code can make one only in a function that enables its features.

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub fn new() -> Self {
        Self(())
    }
}

#[derive(Clone, Copy)]
pub struct Avx512(Avx2);

impl Avx512 {
    #[inline]
    #[target_feature(enable = "avx2,fma,avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")]
    pub fn new() -> Self {
        Self(Avx2::new())
    }

    #[inline(always)]
    pub fn avx2(self) -> Avx2 {
        self.0
    }
}

/// Proves AVX2 and FMA.
pub trait HasAvx2: Copy {}

impl HasAvx2 for Avx2 {}
impl HasAvx2 for Avx512 {}

/// Proves AVX-512 too.
pub trait HasAvx512: HasAvx2 {}

impl HasAvx512 for Avx512 {}
