//! One list, as a bit-sliced index: any count fits in 33 bitmaps, and the usual threshold of 1 needs only the first.

use std::{borrow::Cow, io};

use roaring::RoaringBitmap;

/// Starts a serialised roaring bitmap that has no run containers. Its container count follows.
const COOKIE: [u8; 4] = 12346_u32.to_le_bytes();
/// The least that a container takes: key, cardinality, offset and one value.
const CONTAINER_BYTES: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    /// The sets of count 1 or more.
    pub(crate) members: RoaringBitmap,
    /// Slice `k` has the sets whose count, less 1, has bit `k`. There are at most 32.
    pub(crate) slices: Vec<RoaringBitmap>,
}

impl List {
    /// The members whose count is `min_count` or more.
    pub(crate) fn at_least(&self, min_count: u32) -> Cow<'_, RoaringBitmap> {
        let excess = u64::from(min_count.saturating_sub(1));
        if excess == 0 {
            return Cow::Borrowed(&self.members);
        }
        let mut sets = RoaringBitmap::new();
        if excess >> self.slices.len() == 0 {
            // After slice k, `sets` has those whose bits 0 to k are no less than the same bits of `excess`.
            let lowest = excess.trailing_zeros() as usize;
            sets.clone_from(&self.slices[lowest]);
            for (bit, slice) in self.slices.iter().enumerate().skip(lowest + 1) {
                if excess >> bit & 1 == 1 { sets &= slice } else { sets |= slice }
            }
        }
        Cow::Owned(sets)
    }

    /// `(set, count)` by descending count, then by ascending set.
    pub(crate) fn entries(&self) -> Vec<(u32, u32)> {
        let mut groups = vec![(0_u32, self.members.clone())];
        for (bit, slice) in self.slices.iter().enumerate().rev() {
            groups = groups
                .into_iter()
                .flat_map(|(excess, sets)| [(excess | 1 << bit, &sets & slice), (excess, sets - slice)])
                .filter(|(_, sets)| !sets.is_empty())
                .collect();
        }
        let entries = groups.into_iter().flat_map(|(excess, sets)| sets.into_iter().map(move |set| (set, excess + 1)));
        entries.collect()
    }

    pub(crate) fn encode(&self, out: &mut Vec<u8>) -> io::Result<()> {
        out.clear();
        [&self.members].into_iter().chain(&self.slices).try_for_each(|bitmap| bitmap.serialize_into(&mut *out))
    }

    /// Trusts nothing, since a checksum can be right over bytes that are wrong.
    pub(crate) fn decode(mut bytes: &[u8]) -> Result<Self, String> {
        let mut list = Self { members: take_bitmap(&mut bytes)?, slices: Vec::new() };
        while !bytes.is_empty() && list.slices.len() < 32 {
            list.slices.push(take_bitmap(&mut bytes)?);
        }
        let overflows = || !list.slices.iter().fold(list.members.clone(), |sets, slice| sets & slice).is_empty();
        if !bytes.is_empty() || (list.slices.len() == 32 && overflows()) {
            return Err("a count does not fit in 32 bits".into());
        }
        if !list.slices.iter().all(|slice| slice.is_subset(&list.members)) {
            return Err("a set has a count but is not in the list".into());
        }
        Ok(list)
    }
}

fn take_bitmap(bytes: &mut &[u8]) -> Result<RoaringBitmap, String> {
    // roaring allocates by the container count before it reads, and a few bytes of runs can stand for billions of sets.
    match bytes.as_chunks().0 {
        [COOKIE, containers, ..] if u32::from_le_bytes(*containers) as usize <= bytes.len() / CONTAINER_BYTES => {
            RoaringBitmap::deserialize_from(bytes).map_err(|error| format!("a bitmap is invalid ({error})"))
        }
        _ => Err("a bitmap's header is invalid".into()),
    }
}
