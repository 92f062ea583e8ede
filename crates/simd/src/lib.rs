#![doc = include_str!("../README.md")]

use std::{fmt, str::FromStr, sync::OnceLock};

/// An instruction set. Unlike a [`Backend`], it says nothing about the CPU at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Isa {
    /// Everything in [`Isa::Avx2`], and `avx512f,avx512bw,avx512dq,avx512vl,avx512vnni,avx512vpopcntdq`.
    Avx512,
    /// `avx2,fma,f16c,bmi1,bmi2,popcnt`.
    Avx2,
    /// Plain Rust.
    Portable,
}

impl Isa {
    const BEST_FIRST: [Self; 3] = [Self::Avx512, Self::Avx2, Self::Portable];

    fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn is_present(self) -> bool {
        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        match self {
            Self::Avx512 => {
                Self::Avx2.is_present()
                    && has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vnni", "avx512vpopcntdq")
            }
            Self::Avx2 => has!("avx2", "fma", "f16c", "bmi1", "bmi2", "popcnt"),
            Self::Portable => true,
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn is_present(self) -> bool {
        self == Self::Portable
    }
}

/// Proof that this CPU has an instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backend(Isa);

impl Backend {
    /// The backend that every CPU has.
    pub const PORTABLE: Self = Self(Isa::Portable);

    /// The backend that `FLYSET_SIMD` names, or the best one if it is unset or empty. The variable is read once.
    pub fn active() -> Result<Self, Error> {
        static ACTIVE: OnceLock<Result<Backend, Error>> = OnceLock::new();
        let choose = || match std::env::var_os("FLYSET_SIMD") {
            Some(name) if !name.is_empty() => name.to_string_lossy().parse(),
            _ => Ok(Self::available().next().unwrap_or(Self::PORTABLE)),
        };
        ACTIVE.get_or_init(choose).clone()
    }

    /// Every backend of this CPU, the best first.
    pub fn available() -> impl Iterator<Item = Self> {
        Isa::BEST_FIRST.into_iter().filter(|isa| isa.is_present()).map(Self)
    }

    /// The instruction set that this value vouches for.
    #[inline]
    pub fn isa(self) -> Isa {
        self.0
    }

    /// The name that `FLYSET_SIMD` takes.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match Isa::BEST_FIRST.into_iter().find(|isa| isa.name().eq_ignore_ascii_case(name.trim())) {
            Some(isa) if isa.is_present() => Ok(Self(isa)),
            Some(isa) => Err(Error::Missing(isa)),
            None => Err(Error::Unknown(name.to_owned())),
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Why a backend cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No backend has this name.
    #[error("FLYSET_SIMD: {0:?} is not a backend; use avx512, avx2 or portable")]
    Unknown(String),
    /// The CPU lacks the instruction set.
    #[error("FLYSET_SIMD: this CPU lacks {}; unset the variable to use the best backend that it has", .0.name())]
    Missing(Isa),
}

/// Asks the CPU to start loading `values` into its cache. It has no other effect.
#[inline]
pub fn prefetch<T>(values: &[T]) {
    (0..size_of_val(values)).step_by(64).for_each(|offset| prefetch_line(values.as_ptr().wrapping_byte_add(offset)));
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
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_parse_to_what_the_cpu_has() {
        for isa in Isa::BEST_FIRST {
            let expected = Backend::available().find(|backend| backend.isa() == isa).ok_or(Error::Missing(isa));
            assert_eq!(isa.name().to_uppercase().parse(), expected);
        }
        assert_eq!(Backend::available().last(), Some(Backend::PORTABLE));
        assert_eq!("sse".parse::<Backend>(), Err(Error::Unknown("sse".into())));
    }
}
