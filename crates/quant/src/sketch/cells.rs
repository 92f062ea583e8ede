//! An inverted file (IVF) of sketches, after Sivic and Zisserman (2003) and Jégou, Douze and Schmid (2011). The
//! crate's README has the references.

use flyset_simd::{
    Backend,
    lanes::{BLOCK, LINE},
};
use rayon::prelude::*;
use zerocopy::{FromBytes, IntoBytes, little_endian::U32};

use super::{kmeans::Centres, score::interleave, sketcher::Sketcher};
use crate::error::{Error, require};

/// The bytes in a stored number.
const NUMBER: usize = size_of::<U32>();

/// The sketches of many sets, grouped by direction so that a query reads only those near its own.
///
/// Stored, it is a line with the numbers of cells and blocks; the cells' centres and then their members, as blocks of
/// 16 sketches; the row of each member; and the size of each cell. Numbers are little-endian `u32`.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    pub(super) sketcher: &'a Sketcher,
    pub(super) centres: &'a [u8],
    pub(super) blocks: &'a [u8],
    pub(super) rows: &'a [U32],
    pub(super) sizes: &'a [U32],
}

impl<'a> Cells<'a> {
    /// Groups `sketches` into at most `cells` by spherical k-means, on the current rayon pool, and returns the bytes
    /// that [`open`](Self::open) reads. `rows` names the set of each. There must be from 1 to 2^32 - 1.
    pub fn build(
        backend: Backend,
        sketcher: &Sketcher,
        sketches: &[u8],
        rows: &[u32],
        cells: usize,
    ) -> Result<Vec<u8>, Error> {
        let len = sketcher.sketch_len();
        let count = rows.len();
        require(count > 0 && u32::try_from(count).is_ok() && sketches.len() == count * len, "the sketches")?;
        let cells = cells.clamp(1, count);

        let centres = Centres::fit(backend, sketcher, sketches, cells);
        let assignments: Vec<u32> = sketches.par_chunks(len).map(|sketch| centres.nearest(backend, sketch)).collect();
        // For each cell, the positions of its sketches.
        let mut lists = vec![Vec::<u32>::new(); cells];
        for (position, &cell) in assignments.iter().enumerate() {
            lists[cell as usize].push(position as u32);
        }

        let blocks: usize = lists.iter().map(|list| list.len().div_ceil(BLOCK)).sum();
        let mut bytes = [cells, blocks].map(|number| U32::new(number as u32)).as_bytes().to_vec();
        bytes.resize(LINE, 0);
        bytes.reserve_exact(centres.blocks.len() + blocks * BLOCK * (len + NUMBER) + cells * NUMBER);
        bytes.extend(centres.blocks);
        for list in &lists {
            let members = list.iter().map(|&position| &sketches[position as usize * len..][..len]);
            interleave(members, &mut bytes);
        }
        for list in &lists {
            bytes.extend(list.iter().flat_map(|&position| rows[position as usize].to_le_bytes()));
            bytes.resize(bytes.len().next_multiple_of(BLOCK * NUMBER), 0);
        }
        bytes.extend(lists.iter().flat_map(|list| (list.len() as u32).to_le_bytes()));
        Ok(bytes)
    }

    /// Views what [`build`](Self::build) made with this sketcher. Rows are not checked.
    pub fn open(sketcher: &'a Sketcher, bytes: &'a [u8]) -> Result<Self, Error> {
        Self::split(sketcher, bytes).ok_or(Error::Malformed { what: "the cells" })
    }

    fn split(sketcher: &'a Sketcher, bytes: &'a [u8]) -> Option<Self> {
        let ([cell_count, block_count, ..], rest) = <[U32; LINE / NUMBER]>::read_from_prefix(bytes).ok()?;
        let cell_count = cell_count.get() as usize;
        let block_count = block_count.get() as usize;
        let block_len = BLOCK * sketcher.sketch_len();

        let centres_len = cell_count.div_ceil(BLOCK).checked_mul(block_len)?;
        let (centres, rest) = rest.split_at_checked(centres_len)?;
        let blocks_len = block_count.checked_mul(block_len)?;
        let (blocks, rest) = rest.split_at_checked(blocks_len)?;
        let numbers = <[U32]>::ref_from_bytes(rest).ok()?;
        let (rows, sizes) = numbers.split_at_checked(block_count * BLOCK)?;

        let blocks_filled: u64 = sizes.iter().map(|size| u64::from(size.get()).div_ceil(BLOCK as u64)).sum();
        let is_consistent = sizes.len() == cell_count && blocks_filled == block_count as u64;
        is_consistent.then_some(Self { sketcher, centres, blocks, rows, sizes })
    }
}
