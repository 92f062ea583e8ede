//! The ids of a segment's sets. They are compared as bytes, which for UTF-8 is the order of code points.

use std::{
    borrow::Cow,
    hash::{BuildHasher, RandomState},
};

use flyset_store::{Array, Snapshot, Transaction};
use hashbrown::HashTable;
use rayon::prelude::*;

use super::{
    files::{open_table, write_array},
    offsets::Offsets,
};
use crate::{Error, error::require_len, format::IdFiles};

/// More ids than a log holds, so that neither opening an index nor a small commit waits for a pool of threads.
const FEWEST_FOR_THREADS: usize = 1 << 13;

pub(crate) struct Ids {
    text: Array<u8>,
    offsets: Offsets,
    /// The rows, sorted by id.
    order: Array<u32>,
}

impl Ids {
    pub fn open(snapshot: &Snapshot, files: &IdFiles, sets: usize) -> Result<Self, Error> {
        let text: Array<u8> = snapshot.blob(&files.text)?.cast()?;
        let offsets: Array<u64> = snapshot.blob(&files.offsets)?.cast()?;
        require_len(offsets.path(), offsets.len(), Some(sets + 1))?;
        let order: Array<u32> = open_table(snapshot, &files.order, sets, 1)?;
        if order.iter().max().is_some_and(|&row| row as usize >= sets) {
            return Err(Error::damaged(order.path(), "it names a set that does not exist"));
        }
        Ok(Self { offsets: Offsets::new(offsets, text.len())?, text, order })
    }

    pub fn get(&self, row: u32) -> &[u8] {
        &self.text[self.offsets.run(row)]
    }

    /// Only damage makes this lose anything.
    pub fn text(&self, row: u32) -> Cow<'_, str> {
        String::from_utf8_lossy(self.get(row))
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        self.order.binary_search_by(|&row| self.get(row).cmp(id.as_bytes())).ok().map(|at| self.order[at])
    }
}

pub(super) struct Writer {
    arena: Arena,
    rows: HashTable<u32>,
    hasher: RandomState,
}

struct Arena {
    text: Vec<u8>,
    offsets: Vec<u64>,
}

impl Arena {
    fn get(&self, row: u32) -> &[u8] {
        &self.text[self.offsets[row as usize] as usize..self.offsets[row as usize + 1] as usize]
    }
}

impl Writer {
    pub fn new() -> Self {
        Self { arena: Arena { text: Vec::new(), offsets: vec![0] }, rows: HashTable::new(), hasher: RandomState::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Fails unless `id` may be added.
    pub fn check(&self, id: &str) -> Result<(), Error> {
        let position = self.len();
        match self.rows.find(self.hasher.hash_one(id.as_bytes()), |&row| self.arena.get(row) == id.as_bytes()) {
            Some(&row) => Err(Error::DuplicateId { id: id.to_owned(), first: row as usize, second: position }),
            None if id.is_empty() => Err(Error::EmptyId { set: position }),
            None => Ok(()),
        }
    }

    pub fn add(&mut self, id: &str) {
        let row = self.len() as u32;
        self.arena.text.extend_from_slice(id.as_bytes());
        self.arena.offsets.push(self.arena.text.len() as u64);
        let hash = |row: &u32| self.hasher.hash_one(self.arena.get(*row));
        self.rows.insert_unique(hash(&row), row, hash);
    }

    pub fn finish(self, transaction: &Transaction) -> Result<(IdFiles, Ids), Error> {
        let mut order: Vec<u32> = (0..self.len() as u32).collect();
        if order.len() < FEWEST_FOR_THREADS {
            order.sort_unstable_by_key(|&row| self.arena.get(row));
        } else {
            order.par_sort_unstable_by_key(|&row| self.arena.get(row));
        }
        let (text_file, text) = write_array(transaction, "ids", &self.arena.text)?;
        let (offsets_file, offsets) = write_array(transaction, "id-offsets", &self.arena.offsets)?;
        let (order_file, order) = write_array(transaction, "id-order", &order)?;
        let ids = Ids { offsets: Offsets::new(offsets, text.len())?, text, order };
        Ok((IdFiles { text: text_file, offsets: offsets_file, order: order_file }, ids))
    }
}
