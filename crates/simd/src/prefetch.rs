//! Hints to the cache.

/// Bytes in a cache line.
pub const LINE: usize = 64;

/// Asks the CPU to start loading `values` into its cache. It has no other effect.
#[inline]
pub fn prefetch<T>(values: &[T]) {
    (0..size_of_val(values)).step_by(LINE).for_each(|offset| prefetch_line(values.as_ptr().wrapping_byte_add(offset)));
}

/// The same for the cache line at `address`, which need not be valid.
#[inline(always)]
#[allow(unsafe_code, clippy::not_unsafe_ptr_arg_deref, reason = "the address is never dereferenced")]
pub fn prefetch_line<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever its address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, whatever its address, and changes no register and no memory.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(readonly, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
