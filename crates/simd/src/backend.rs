//! The instruction sets, and which of them this CPU has.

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
    /// Everything in [`Isa::Avx512`] but `avx512vpopcntdq`.
    Avx512Vnni,
    /// `neon,dotprod`.
    NeonDot,
    /// `neon`, which every AArch64 CPU has.
    Neon,
}

impl Isa {
    const BEST_FIRST: [Self; 6] =
        [Self::Avx512, Self::Avx512Vnni, Self::Avx2, Self::NeonDot, Self::Neon, Self::Portable];

    /// Whether it has everything in [`Isa::Avx512Vnni`]. It is not part of the stable interface, nor are the next two.
    #[doc(hidden)]
    #[inline]
    pub fn has_avx512(self) -> bool {
        matches!(self, Self::Avx512 | Self::Avx512Vnni)
    }

    #[doc(hidden)]
    #[inline]
    pub fn has_avx2(self) -> bool {
        self == Self::Avx2 || self.has_avx512()
    }

    #[doc(hidden)]
    #[inline]
    pub fn has_neon(self) -> bool {
        matches!(self, Self::NeonDot | Self::Neon)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx512Vnni => "avx512-vnni",
            Self::Avx2 => "avx2",
            Self::NeonDot => "neon-dot",
            Self::Neon => "neon",
            Self::Portable => "portable",
        }
    }

    fn is_present(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Self::Avx512Vnni.is_present() && has!("avx512vpopcntdq"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512Vnni => {
                Self::Avx2.is_present() && has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vnni")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2", "fma", "f16c", "bmi1", "bmi2", "popcnt"),
            #[cfg(target_arch = "aarch64")]
            Self::NeonDot => std::arch::is_aarch64_feature_detected!("dotprod"),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => true,
            _ => self == Self::Portable,
        }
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
    #[error("FLYSET_SIMD: {0:?} is not a backend; use one of {names}", names = Isa::BEST_FIRST.map(Isa::name).join(", "))]
    Unknown(String),
    /// The CPU lacks the instruction set.
    #[error("FLYSET_SIMD: this CPU lacks {}; unset the variable to use the best backend that it has", .0.name())]
    Missing(Isa),
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// The kernels' tests go through every available backend, and pass over the others.
    #[test]
    fn the_tests_cover_the_backends_that_are_required() {
        let names = |is_present| {
            let chosen = Isa::BEST_FIRST.into_iter().filter(|isa| isa.is_present() == is_present);
            chosen.map(Isa::name).collect::<Vec<_>>().join(", ")
        };
        // Unlike `eprintln!`, this is shown when the test passes.
        writeln!(std::io::stderr(), "backends tested: {}; not on this CPU: {}", names(true), names(false)).unwrap();
        let required = std::env::var("FLYSET_REQUIRE_SIMD").unwrap_or_default();
        for name in required.split(',').filter(|name| !name.trim().is_empty()) {
            assert!(name.parse::<Backend>().is_ok(), "FLYSET_REQUIRE_SIMD names {name}, which is not tested here");
        }
    }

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
