//! The dtypes that hold real numbers or ids.

use half::{bf16, f16};
use npyz::{DType, Endianness, TypeChar};

use crate::Problem;

/// NumPy has no bfloat16, and saves one as two raw bytes.
pub(super) const BFLOAT: TypeChar = TypeChar::RawData;

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub kind: TypeChar,
    /// In bytes.
    pub size: usize,
    pub is_big_endian: bool,
}

/// `size` is in bytes.
fn is_readable(kind: TypeChar, size: usize) -> bool {
    match kind {
        TypeChar::Float | TypeChar::Int | TypeChar::Uint | TypeChar::Bool => size <= size_of::<u64>(),
        TypeChar::ByteStr | TypeChar::UnicodeStr => true,
        BFLOAT => size == size_of::<bf16>(),
        _ => false,
    }
}

impl Element {
    pub fn new(dtype: &DType) -> Result<Self, Problem> {
        if dtype.uses_pickled_array() {
            return Err(Problem::Pickled);
        }
        if let DType::Plain(plain) = dtype
            && let Some(size @ 1..) = plain.num_bytes()
            && is_readable(plain.type_char(), size)
        {
            return Ok(Self { kind: plain.type_char(), size, is_big_endian: plain.endianness() == Endianness::Big });
        }
        Err(Problem::Dtype { descr: dtype.descr() })
    }

    pub fn is_text(self) -> bool {
        matches!(self.kind, TypeChar::ByteStr | TypeChar::UnicodeStr)
    }

    /// Whether the stored bytes are this CPU's own form of the float `T`.
    pub fn is_native_float<T>(self) -> bool {
        self.kind == TypeChar::Float && self.size == size_of::<T>() && self.is_big_endian == cfg!(target_endian = "big")
    }

    /// Fills `out` from as many stored elements. Each passes through float64, which is exact below 2^53.
    pub fn decode<T>(self, bytes: &[u8], out: &mut [T], cast: impl Fn(f64) -> T) {
        macro_rules! each {
            ($stored:ty) => {
                each!($stored, |x| x as f64)
            };
            ($stored:ty, $widen:expr) => {{
                let pairs = out.iter_mut().zip(bytes.as_chunks().0);
                if self.is_big_endian {
                    pairs.for_each(|(out, &raw)| *out = cast($widen(<$stored>::from_be_bytes(raw))));
                } else {
                    pairs.for_each(|(out, &raw)| *out = cast($widen(<$stored>::from_le_bytes(raw))));
                }
            }};
        }
        match (self.kind, self.size) {
            (BFLOAT, _) => each!(bf16, f64::from),
            (TypeChar::Float, 2) => each!(f16, f64::from),
            (TypeChar::Float, 4) => each!(f32),
            (TypeChar::Float, _) => each!(f64),
            (TypeChar::Int, 1) => each!(i8),
            (TypeChar::Int, 2) => each!(i16),
            (TypeChar::Int, 4) => each!(i32),
            (TypeChar::Int, _) => each!(i64),
            (_, 1) => each!(u8),
            (_, 2) => each!(u16),
            (_, 4) => each!(u32),
            (_, _) => each!(u64),
        }
    }
}
