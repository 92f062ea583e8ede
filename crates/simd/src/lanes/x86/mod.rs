//! The backends of x86-64.

mod floats;
mod products;
mod proofs;

use floats::{F32x8, F32x16, F64x4, F64x8};
use products::ShortSums;
use proofs::{Avx2, Avx512};

use super::{
    pair::Pair,
    products::{WORD, Words},
    simd::{Simd, Task},
};

#[target_feature(enable = "avx2,fma,bmi1,avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")]
pub fn run_avx512<T: Task>(task: T) -> T::Output {
    task.run(Avx512::new())
}

#[target_feature(enable = "avx2,fma,bmi1")]
pub fn run_avx2<T: Task>(task: T) -> T::Output {
    task.run(Avx2::new())
}

impl Simd for Avx512 {
    type F32s = F32x16;
    type F64s = F64x8;
    type F32x8 = F32x8;
    type DotSums = ShortSums;

    #[inline(always)]
    fn pair_dots<const BLOCKS: usize>(
        self,
        weights: &[[Words; BLOCKS]],
        levels: [&[[u8; WORD]]; 2],
    ) -> [[F32x8; BLOCKS]; 2] {
        self.pair_dots_by_vnni(weights, levels)
    }
}

impl Simd for Avx2 {
    type F32s = Pair<F32x8>;
    type F64s = F64x4;
    type F32x8 = F32x8;
    type DotSums = ShortSums;
}
