//! Runs a task with the instruction set of a backend.

#[cfg(target_arch = "aarch64")]
use super::neon;
#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{portable, simd::Task};
use crate::backend::Backend;

/// Runs `task` with the instruction set of `backend`.
#[inline]
pub fn dispatch<T: Task>(backend: Backend, task: T) -> T::Output {
    #[cfg(target_arch = "x86_64")]
    if backend.isa().has_avx512() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        return unsafe { x86::run_avx512(task) };
    }
    dispatch_without_avx512(backend, task)
}

/// The same with AVX2 in the place of AVX-512, for a task that has nothing to fill 512 bits with.
#[inline]
pub fn dispatch_without_avx512<T: Task>(backend: Backend, task: T) -> T::Output {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set, and these include AVX2.
        #[cfg(target_arch = "x86_64")]
        isa if isa.has_avx2() => unsafe { x86::run_avx2(task) },
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "aarch64")]
        crate::backend::Isa::NeonDot => unsafe { neon::run_with_sdot(task) },
        #[cfg(target_arch = "aarch64")]
        crate::backend::Isa::Neon => neon::run_with_widening(task),
        _ => portable::run(task),
    }
}
