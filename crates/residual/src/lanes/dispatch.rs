//! Runs a task with the instruction set of a backend.

use flyset_simd::Backend;

use super::{interface::Task, portable::Portable};

pub(crate) fn dispatch<T: Task>(backend: Backend, task: T) -> T::Output {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set, and these include AVX2.
        #[cfg(target_arch = "x86_64")]
        isa if isa.has_avx2() => unsafe { super::x86::avx2(task) },
        #[cfg(target_arch = "aarch64")]
        isa if isa.has_neon() => match flyset_simd::neon::Sdot::of(backend) {
            // SAFETY: an `Sdot` exists only on a CPU that has the dot-product instructions.
            Some(sdot) => unsafe { super::neon::with_sdot(sdot, task) },
            None => super::neon::with_widening(task),
        },
        _ => task.run(Portable),
    }
}
