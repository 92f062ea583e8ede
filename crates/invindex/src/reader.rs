use std::{fmt, sync::OnceLock};

use roaring::{MultiOps, RoaringBitmap};

use crate::{
    Error,
    directory::{self, Extent},
    list::List,
};

/// Inverted lists over the bytes that a [`ListsBuilder`](crate::ListsBuilder) wrote. Threads can share them.
///
/// A list is checked and deserialised when it is first needed, and then stays in memory.
pub struct InvertedLists<B: AsRef<[u8]>> {
    bytes: B,
    /// The lists, then that of every set.
    slots: Vec<Slot>,
}

struct Slot {
    extent: Extent,
    list: OnceLock<Result<List, Error>>,
}

impl<B: AsRef<[u8]>> InvertedLists<B> {
    /// Reads and checks the directory alone. The bytes need no alignment.
    pub fn open(bytes: B) -> Result<Self, Error> {
        let extents = directory::read(bytes.as_ref())?;
        Ok(Self { bytes, slots: extents.into_iter().map(|extent| Slot { extent, list: OnceLock::new() }).collect() })
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.slots.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every set that was pushed, with counts or without.
    pub fn sets(&self) -> Result<&RoaringBitmap, Error> {
        Ok(&self.load(&self.slots[self.len()])?.members)
    }

    /// The sets whose count is `min_count` or more in at least one of `lists` (Algorithm 6's first layer).
    ///
    /// The paper's lists hold zero counts too, so a `min_count` of 0 gives every set, even if `lists` is empty.
    pub fn union(&self, lists: &[usize], min_count: u32) -> Result<RoaringBitmap, Error> {
        let slots = lists.iter().map(|&list| self.slot(list)).collect::<Result<Vec<_>, _>>()?;
        if min_count == 0 {
            return self.sets().cloned();
        }
        let parts = slots.into_iter().map(|slot| Ok(self.load(slot)?.at_least(min_count)));
        Ok(parts.collect::<Result<Vec<_>, Error>>()?.iter().map(|part| &**part).union())
    }

    /// [`union`](Self::union), as ascending numbers.
    pub fn union_rows(&self, lists: &[usize], min_count: u32) -> Result<Vec<u32>, Error> {
        let sets = self.union(lists, min_count)?;
        let mut rows = vec![0; sets.len() as usize];
        let filled = sets.iter().next_many(&mut rows).len();
        debug_assert_eq!(filled, rows.len());
        Ok(rows)
    }

    /// A list's `(set, count)` pairs by descending count, then by ascending set. Counts of 0 are left out.
    pub fn list(&self, list: usize) -> Result<Vec<(u32, u32)>, Error> {
        Ok(self.load(self.slot(list)?)?.entries())
    }

    /// Checks every list now, and keeps none of them in memory.
    pub fn verify(&self) -> Result<(), Error> {
        self.slots.iter().try_for_each(|slot| slot.extent.load(self.bytes.as_ref()).map(drop))
    }

    fn slot(&self, list: usize) -> Result<&Slot, Error> {
        self.slots[..self.len()].get(list).ok_or(Error::NoSuchList { list, lists: self.len() })
    }

    fn load<'a>(&self, slot: &'a Slot) -> Result<&'a List, Error> {
        slot.list.get_or_init(|| slot.extent.load(self.bytes.as_ref())).as_ref().map_err(Error::clone)
    }
}

impl<B: AsRef<[u8]>> fmt::Debug for InvertedLists<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InvertedLists").field("lists", &self.len()).finish_non_exhaustive()
    }
}
