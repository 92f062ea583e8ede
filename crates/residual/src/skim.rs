//! Estimates of a set's forward entries from a few of its vectors.
//!
//! The centroids say which vectors of the set are likely to be nearest to each vector of the query. Only their residuals
//! are multiplied. That takes a fraction of the time of a bound, and comes far closer than the centroids alone.

use flyset_simd::lanes::{Floats, Mask, Simd, Task, dispatch_without_avx512};

use crate::{
    bounder::{Bounder, SetEntries, Wanted},
    codes::{Codes, Head},
    error::{Error, require},
    estimate::{lower_to_row, offsets},
    lists::Lists,
    math::{Block, LANES},
    table::Table,
};

/// With this risk a bound has no slack, and is an estimate.
const CERTAIN: f64 = 1.0;
/// Vectors between the one whose row is read and the one whose row starts to load.
const ROWS_AHEAD: usize = 12;

/// What all skims by one query share.
pub struct SkimTable<'a> {
    table: &'a Table,
    offsets: Vec<f32>,
}

/// Skims one set after another, and reuses its memory.
pub struct Skimmer<'a> {
    shared: &'a SkimTable<'a>,
    bounder: Bounder<'a>,
    least: Vec<Block>,
    /// The positions of the vectors that were chosen, and copies of their codes.
    chosen: Vec<usize>,
    heads: Vec<Head>,
    levels: Vec<u8>,
}

impl<'a> SkimTable<'a> {
    /// Fails unless the table and the lists are of one codebook.
    pub fn new(table: &'a Table, lists: Lists<'_>) -> Result<Self, Error> {
        require(lists.excesses.len() == table.squares.len(), "the table and the lists")?;
        Ok(Self { table, offsets: offsets(table, &lists) })
    }

    /// One for each thread.
    pub fn skimmer(&self) -> Skimmer<'_> {
        Skimmer {
            shared: self,
            bounder: Bounder::new(self.table, Wanted::default(), CERTAIN),
            least: Vec::new(),
            chosen: Vec::new(),
            heads: Vec::new(),
            levels: Vec::new(),
        }
    }
}

impl Skimmer<'_> {
    /// The forward entries of the chosen vectors of `set`. They are no bounds, and tend to be too high.
    pub fn skim(&mut self, set: Codes<'_>) -> Result<&SetEntries, Error> {
        dispatch_without_avx512(self.shared.table.backend, Choose { skimmer: self, heads: set.heads });
        // Only if no centroid says anything.
        if self.chosen.is_empty() {
            return Ok(self.bounder.bound(set));
        }
        self.heads.clear();
        self.levels.clear();
        let levels_of = |position: usize| set.slice(position..position + 1).levels();
        self.chosen.iter().for_each(|&position| flyset_simd::prefetch(levels_of(position)));
        for &position in &self.chosen {
            self.heads.push(set.heads[position]);
            self.levels.extend_from_slice(levels_of(position));
        }
        Ok(self.bounder.bound(Codes::new(set.codebook, set.bits, &self.heads, &self.levels)?))
    }
}

/// Lists the vectors whose centroid is the nearest to some vector of the query.
struct Choose<'a, 'b> {
    skimmer: &'a mut Skimmer<'b>,
    heads: &'a [Head],
}

impl Task for Choose<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { skimmer: Skimmer { shared, least, chosen, .. }, heads } = self;
        let blocks = shared.table.panel.blocks();
        least.clear();
        least.resize(blocks, [f32::INFINITY; LANES]);
        // ColBERT's queries get a copy of the loops in which the least entries stay in registers.
        match blocks {
            4 => shared.choose(simd, heads, &mut [[f32::INFINITY; LANES]; 4], chosen),
            _ => shared.choose(simd, heads, least, chosen),
        }
    }
}

impl SkimTable<'_> {
    #[inline(always)]
    fn choose<S: Simd>(&self, simd: S, heads: &[Head], least: &mut [Block], chosen: &mut Vec<usize>) {
        let Self { table, offsets } = self;
        let blocks = least.len();
        let row_of = |centroid: usize| &table.blocks[centroid * blocks..][..blocks];
        for (position, head) in heads.iter().enumerate() {
            if let Some(later) = heads.get(position + ROWS_AHEAD) {
                flyset_simd::prefetch(row_of(table.known(later.centroid)));
            }
            let centroid = table.known(head.centroid);
            lower_to_row(simd, least, row_of(centroid), offsets[centroid]);
        }

        chosen.resize(heads.len(), 0);
        let mut count = 0;
        for (position, head) in heads.iter().enumerate() {
            let centroid = table.known(head.centroid);
            let offset = S::F32x8::splat(simd, offsets[centroid]);
            let mut least_gap = S::F32x8::splat(simd, f32::INFINITY);
            for (values, least) in row_of(centroid).iter().zip(&*least) {
                least_gap = least_gap.min(S::F32x8::load(simd, values) + offset - S::F32x8::load(simd, least));
            }
            // Whether it stays cannot be predicted, so it is written in any case.
            chosen[count] = position;
            count += usize::from(!S::F32x8::splat(simd, 0.0).less_than(least_gap).all());
        }
        chosen.truncate(count);
    }
}
