//! The bytes of a file while they are in memory.
//!
//! glibc keeps large blocks that were freed, apart for each thread, so a process that flushes and merges all day would
//! grow by megabytes for every thread that ever had a turn. So a large buffer is mapped, and goes back to the system.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// Up to this size the heap is quicker, as it gives pages that have been used before.
const MOST_ON_HEAP: usize = 512 << 10;
/// A mapping is so many times as long as its first bytes. A page costs nothing until it is written.
const ROOM: usize = 8;

#[derive(Debug)]
pub(crate) enum Buffer {
    Heap(Vec<u8>),
    Mapped { pages: MmapMut, len: usize },
}

impl Default for Buffer {
    fn default() -> Self {
        Self::Heap(Vec::new())
    }
}

impl Buffer {
    pub(crate) fn extend_from_slice(&mut self, added: &[u8]) {
        self.make_room(self.len() + added.len());
        match self {
            Self::Heap(bytes) => bytes.extend_from_slice(added),
            Self::Mapped { pages, len } => {
                pages[*len..][..added.len()].copy_from_slice(added);
                *len += added.len();
            }
        }
    }

    pub(crate) fn truncate(&mut self, most: usize) {
        match self {
            Self::Heap(bytes) => bytes.truncate(most),
            Self::Mapped { len, .. } => *len = most.min(*len),
        }
    }

    fn make_room(&mut self, needed: usize) {
        let room = match self {
            Self::Heap(bytes) => bytes.capacity().max(MOST_ON_HEAP),
            Self::Mapped { pages, .. } => pages.len(),
        };
        if needed <= room {
            return;
        }
        let mut larger = match MmapMut::map_anon(needed.saturating_mul(ROOM)) {
            Ok(pages) => Self::Mapped { pages, len: 0 },
            // A limit on addresses, or on mappings, may still allow this.
            Err(_) => Self::Heap(Vec::with_capacity(needed.saturating_mul(2))),
        };
        larger.extend_from_slice(self);
        *self = larger;
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Mapped { pages, len } => &pages[..*len],
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Mapped { pages, len } => &mut pages[..*len],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_vector_would_as_it_moves_from_the_heap_to_larger_mappings() {
        let mut buffer = Buffer::default();
        let mut expected = Vec::new();
        for (turn, len) in [0, 100, MOST_ON_HEAP, 1, 0, 2 * ROOM * MOST_ON_HEAP, 7].into_iter().enumerate() {
            let added: Vec<u8> = (0..len).map(|at| (at % 251 + turn) as u8).collect();
            buffer.extend_from_slice(&added);
            expected.extend_from_slice(&added);
            assert!(*buffer == *expected);

            let kept = expected.len().saturating_sub(3);
            buffer.truncate(kept);
            expected.truncate(kept);
        }
        assert!(matches!(buffer, Buffer::Mapped { .. }));
    }
}
