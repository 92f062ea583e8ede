//! The stored form of a vector: a head of four floats, then four bits for each coordinate.

use flyset_simd::lanes::LINE;

use crate::error::{Error, require};

/// The highest level of a coordinate, in four bits.
pub(crate) const MAX_LEVEL: u8 = 15;

/// What a code says besides its coordinates. Lengths are in the quantizer's unit.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Head {
    /// The decoded vector is `scale` x (2 x level - 15).
    pub scale: f32,
    /// Of the true vector, from the centre.
    pub length: f32,
    /// The distance from the true vector to the decoded one. Infinite if the vector is too far out to encode.
    pub error: f32,
    /// The dot product of the centre with the centred vector.
    pub centre_dot: f32,
}

const HEAD: usize = size_of::<Head>();

impl Head {
    pub fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend([self.scale, self.length, self.error, self.centre_dot].map(f32::to_le_bytes).as_flattened());
    }
}

/// The bytes of coordinates in a code: a multiple of 4, so that heads stay aligned.
pub(crate) fn body_len(dim: usize) -> usize {
    dim.div_ceil(8) * 4
}

pub(crate) fn code_len(dim: usize) -> usize {
    HEAD + body_len(dim)
}

/// A table of codes, numbered from 0.
#[derive(Clone, Copy, Debug)]
pub struct Codes<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl<'a> Codes<'a> {
    /// What must follow the last code, since scans read whole cache lines.
    pub const PADDING: &'static [u8] = &[0; LINE];

    /// Views codes that [`Quantizer::encode`](crate::Quantizer::encode) wrote, followed by [`Self::PADDING`].
    pub fn new(bytes: &'a [u8], dim: usize) -> Result<Self, Error> {
        let stride = code_len(dim);
        let is_whole = bytes.len().checked_sub(LINE).is_some_and(|len| len % stride == 0);
        require(is_whole, "the codes")?;
        Ok(Self { bytes, stride })
    }

    /// The number of codes.
    pub fn len(self) -> usize {
        (self.bytes.len() - LINE) / self.stride
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Asks the CPU to start loading a code.
    #[inline]
    pub(crate) fn load(self, code: usize) {
        let start = self.start_loading(code);
        (0..self.stride).step_by(LINE).for_each(|offset| flyset_simd::prefetch_line(start.wrapping_add(offset)));
    }

    /// Asks the CPU for the end of a code, and returns its start, from which a kernel asks for the rest.
    #[inline(always)]
    pub(crate) fn start_loading(self, code: usize) -> *const u8 {
        let start = self.bytes.as_ptr().wrapping_add(code.wrapping_mul(self.stride));
        flyset_simd::prefetch_line(start.wrapping_add(self.stride - 1));
        start
    }

    /// The last of the `lines` runs on into the next code, which a query's zero weights cancel.
    #[inline(always)]
    pub(crate) fn get(self, code: usize, lines: usize) -> (Head, &'a [[u8; LINE]]) {
        let (head, body) = self.bytes[code * self.stride..][..HEAD + lines * LINE].split_at(HEAD);
        let field = |at: usize| f32::from_le_bytes(head.as_chunks().0[at]);
        let head = Head { scale: field(0), length: field(1), error: field(2), centre_dot: field(3) };
        (head, body.as_chunks().0)
    }
}
