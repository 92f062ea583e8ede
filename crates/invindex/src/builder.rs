use std::{fmt, io};

use roaring::RoaringBitmap;

use crate::{Error, MAX_LISTS, directory, list::List};

/// The sets in a block: those that share a roaring container.
const BLOCK: u32 = 1 << 16;

/// A count that waits for its block to end. It is packed because a block has millions.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Pending {
    /// The set's place in its block.
    place: u16,
    /// The count, less 1.
    excess: u32,
}

/// Turns each set's counts into inverted lists (Algorithm 4).
///
/// It holds the compressed lists, and 6 bytes for each count of the last 65,536 sets.
pub struct ListsBuilder {
    len: usize,
    /// `len` lists, then that of every set. Empty if `len` is too large.
    lists: Vec<List>,
    /// For each of `lists`, its counts in the block of `last`.
    pending: Vec<Vec<Pending>>,
    last: Option<u32>,
    /// One set's counts, held until all are checked.
    staged: Vec<(usize, u32)>,
}

impl ListsBuilder {
    /// A builder of `lists` lists. Above [`MAX_LISTS`], every later call fails.
    pub fn new(lists: usize) -> Self {
        let stored = if lists <= MAX_LISTS { lists + 1 } else { 0 };
        let pending = vec![Vec::new(); stored];
        Self { len: lists, lists: vec![List::default(); stored], pending, last: None, staged: Vec::new() }
    }

    /// Adds a set with its `(list, count)` pairs, in any order. A count of 0 is the same as none.
    ///
    /// Sets must ascend, and may skip numbers. After an error the builder is as it was.
    pub fn push(&mut self, set: u32, counts: impl IntoIterator<Item = (usize, u32)>) -> Result<(), Error> {
        self.check_len()?;
        if let Some(previous) = self.last.filter(|&previous| previous >= set) {
            return Err(Error::Order { set, previous });
        }
        self.stage(set, counts)?;
        if self.last.is_some_and(|last| last / BLOCK != set / BLOCK) {
            self.compress();
        }
        self.last = Some(set);
        let place = (set % BLOCK) as u16;
        for &(list, count) in &self.staged {
            if let Some(excess) = count.checked_sub(1) {
                self.pending[list].push(Pending { place, excess });
            }
        }
        self.pending[self.len].push(Pending { place, excess: 0 });
        Ok(())
    }

    /// Writes, and flushes, the bytes that [`InvertedLists`](crate::InvertedLists) opens.
    pub fn write_to(mut self, writer: impl io::Write) -> io::Result<()> {
        self.check_len().map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        self.compress();
        directory::write(&self.lists, writer)
    }

    fn check_len(&self) -> Result<(), Error> {
        if self.len > MAX_LISTS { Err(Error::TooManyLists { lists: self.len }) } else { Ok(()) }
    }

    fn stage(&mut self, set: u32, counts: impl IntoIterator<Item = (usize, u32)>) -> Result<(), Error> {
        self.staged.clear();
        self.staged.extend(counts);
        if !self.staged.is_sorted_by(|a, b| a.0 < b.0) {
            self.staged.sort_unstable();
            if let Some(pair) = self.staged.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Error::Repeated { set, list: pair[0].0 });
            }
        }
        match self.staged.last() {
            Some(&(list, _)) if list >= self.len => Err(Error::NoSuchList { list, lists: self.len }),
            _ => Ok(()),
        }
    }

    /// Moves the pending block into the lists, as one whole container for each bitmap.
    fn compress(&mut self) {
        let start = self.last.unwrap_or(0) / BLOCK * BLOCK;
        for (list, pending) in self.lists.iter_mut().zip(&mut self.pending).filter(|(_, pending)| !pending.is_empty()) {
            list.members |= peel(start, pending, |excess| (true, excess));
            let mut bit = 0;
            while !pending.is_empty() {
                if list.slices.len() == bit {
                    list.slices.push(RoaringBitmap::new());
                }
                list.slices[bit] |= peel(start, pending, |excess| (excess & 1 == 1, excess >> 1));
                bit += 1;
            }
        }
    }
}

/// The sets that `split` marks. It also gives what is left of each excess, and those with nothing left are removed.
///
/// Most counts are small, so each pass is far shorter than the last. No branch depends on a count.
fn peel(start: u32, pending: &mut Vec<Pending>, split: impl Fn(u32) -> (bool, u32)) -> RoaringBitmap {
    let mut bytes = [0_u8; BLOCK as usize / 8];
    let (entries, mut kept) = (&mut pending[..], 0);
    for index in 0..entries.len() {
        let Pending { place, excess } = entries[index];
        let (marked, excess) = split(excess);
        bytes[usize::from(place / 8)] |= u8::from(marked) << (place % 8);
        entries[kept] = Pending { place, excess };
        kept += usize::from(excess != 0);
    }
    pending.truncate(kept);
    RoaringBitmap::from_lsb0_bytes(start, &bytes)
}

impl fmt::Debug for ListsBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListsBuilder").field("lists", &self.len).field("last_set", &self.last).finish_non_exhaustive()
    }
}
