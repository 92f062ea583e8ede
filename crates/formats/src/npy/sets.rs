//! Cuts an array into sets.

use std::{ops::Range, path::Path};

use flyset_vecset::VecSet;

use super::{
    array::{Array, ArrayFile},
    ids::Ids,
    lengths::{Kept, Lengths},
};
use crate::{
    Error, Flaw, Place, Problem, Record,
    attributes::take_row,
    error::At,
    file::InputFile,
    places::Places,
    source::Source,
    table::{Gatherer, Id, Row, RowKind},
    values::{Buffer, Values, keeps_f64},
};

/// Values in a block. This many stay in the L2 cache from the read until the caller has copied them.
const BLOCK: usize = 1 << 16;
/// Fortran order costs one read for each column of a block, so its blocks are taller.
const FORTRAN_BLOCK: usize = 1 << 20;

/// What makes sets of an array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Division {
    /// Its lengths, or its shape.
    Lengths,
    /// Its rows join the sets that their ids name.
    Ids,
    /// It is one set, named after its file.
    File,
    /// It is one set, named as in its archive.
    Name,
}

pub(crate) struct Sets {
    /// Of two or three axes.
    file: ArrayFile,
    division: Division,
    lengths: Vec<usize>,
    kept: Kept,
    ids: Option<Ids>,
    array: Option<Array>,
    block: Buffer,
    places: Option<Places>,
    /// The first row of the current set that is no place, and why.
    misplaced: Option<(usize, Flaw)>,
    /// The stretch of the first axis that `block` holds.
    loaded: Range<usize>,
    /// The stretch of the first axis that the current set takes.
    current: Range<usize>,
    /// The number of sets moved to so far.
    visited: usize,
}

impl Sets {
    pub(super) fn new(
        file: ArrayFile,
        division: Division,
        Lengths { counts, kept }: Lengths,
        ids: Option<Ids>,
        places: Option<Places>,
    ) -> Self {
        Self {
            file,
            division,
            lengths: counts,
            kept,
            ids,
            array: None,
            block: Buffer::default(),
            places,
            misplaced: None,
            loaded: 0..0,
            current: 0..0,
            visited: 0,
        }
    }

    pub fn division(&self) -> Division {
        self.division
    }

    /// Hands over its rows, or its runs of rows, to join the sets that their ids name.
    pub fn gather(mut self, gatherer: &mut Gatherer<'_>) -> Result<(), Error> {
        gatherer.begin(&InputFile::new(self.file.name.clone()));
        gatherer.expect_order(None).at(self.path())?;
        // The gatherer checks and orders the places.
        self.places = None;
        while self.advance()? {
            let id = self.ids.as_ref().map_or(Id::None, |ids| ids.get(self.visited - 1));
            let (_, cells) = take_row(&mut self.cells()).unwrap_or_default();
            let row = Row { cells: &cells, ..Row::new(id, self.values(), self.dim(), RowKind::Piece) };
            gatherer.add(Place::Row(self.visited as u64 - 1), Ok(row), RowKind::Piece).at(self.path())?;
        }
        Ok(())
    }

    /// Where the current set is in the block.
    fn span(&self) -> Range<usize> {
        let start = (self.current.start - self.loaded.start) * self.width();
        start..start + self.lengths[self.visited - 1] * self.dim()
    }

    fn values(&self) -> Values<'_> {
        if keeps_f64(self.dim()) {
            Values::F64(&self.block.exact[self.span()])
        } else {
            Values::F32(&self.block.rounded[self.span()])
        }
    }

    /// The number by which a user finds one of the current set's vectors.
    fn row(&self, vector: usize) -> usize {
        if self.is_padded() { self.kept_rows().nth(vector).unwrap_or(vector) } else { self.current.start + vector }
    }

    /// The rows of the current set, in a padded array, that are not padding.
    fn kept_rows(&self) -> impl Iterator<Item = usize> {
        let set = self.visited - 1;
        self.kept.rows(set, self.lengths[set], self.file.header.shape[1])
    }

    /// Moves the current set's vectors to the start of its room.
    fn close_up(&mut self) {
        let start = self.span().start;
        let dim = self.dim();
        for (to, from) in self.kept_rows().collect::<Vec<_>>().into_iter().enumerate() {
            let vector = start + from * dim..start + (from + 1) * dim;
            if keeps_f64(dim) {
                self.block.exact.copy_within(vector.clone(), start + to * dim);
            }
            self.block.rounded.copy_within(vector, start + to * dim);
        }
    }

    fn order_places(&mut self, places: Places) {
        let span = self.span();
        self.misplaced = places.find_flaw(&self.block.exact[span.clone()]);
        places.reorder(&mut self.block.exact[span.clone()]);
        places.reorder(&mut self.block.rounded[span]);
    }

    fn is_padded(&self) -> bool {
        self.file.header.shape.len() == 3
    }

    /// The number of values in one step along the first axis.
    fn width(&self) -> usize {
        self.file.header.shape[1..].iter().product()
    }

    /// The number of steps along the first axis that `set` takes.
    fn extent(&self, set: usize) -> usize {
        if self.is_padded() { 1 } else { self.lengths[set] }
    }

    /// Reads the next set, and as many whole ones after it as make a block.
    fn load(&mut self) -> Result<(), Problem> {
        let steps = if self.file.header.is_fortran { FORTRAN_BLOCK } else { BLOCK }.div_ceil(self.width());
        let mut range = self.current.end..self.current.end;
        for set in self.visited..self.lengths.len() {
            range.end += self.extent(set);
            if range.len() >= steps {
                break;
            }
        }
        let array = match &mut self.array {
            Some(array) => array,
            closed => closed.insert(self.file.open()?),
        };
        array.read_block(range.clone(), &mut self.block)?;
        self.loaded = range;
        Ok(())
    }
}

impl Source for Sets {
    fn path(&self) -> &Path {
        &self.file.name
    }

    fn dim(&self) -> usize {
        self.file.header.shape[self.file.header.shape.len() - 1]
    }

    fn counts(&self) -> (u64, u64) {
        (self.lengths.len() as u64, self.lengths.iter().sum::<usize>() as u64)
    }

    fn positions(&self) -> usize {
        self.lengths.len()
    }

    fn advance(&mut self) -> Result<bool, Error> {
        if self.visited == self.lengths.len() {
            self.array = None;
            self.block = Buffer::default();
            return Ok(false);
        }
        if self.current.end == self.loaded.end {
            self.load().at(&self.file.name)?;
        }
        self.current = self.current.end..self.current.end + self.extent(self.visited);
        self.visited += 1;
        if !matches!(self.kept, Kept::First) {
            self.close_up();
        }
        if let Some(places) = self.places {
            self.order_places(places);
        }
        Ok(true)
    }

    fn current(&self) -> Result<Record<'_>, Error> {
        let set = self.visited - 1;
        let checked = VecSet::new(&self.block.rounded[self.span()], self.dim()).map_err(|error| match error {
            flyset_vecset::Error::NotFinite { vector, coordinate: column, value } => {
                let column = self.places.map_or(column, |places| places.input_column(column));
                Problem::NotFinite { set, row: self.row(vector), column, value }
            }
            _ => Problem::EmptySet { set },
        });
        checked.at(&self.file.name)?;
        if let Some((vector, flaw)) = self.misplaced.clone() {
            let place = Place::Vector { set: set as u64, row: self.row(vector) as u64 };
            return Err(Problem::Row { place, flaw }.at(&self.file.name));
        }
        Ok(Record {
            id: self.ids.as_ref().and_then(|ids| ids.get(set).single()),
            position: set,
            set: self.block.set(self.span(), self.dim()).at(&self.file.name)?,
            parts: &[],
            part_kinds: &[],
            texts: &[],
            attributes: &[],
        })
    }

    fn cells(&self) -> &[u8] {
        self.ids.as_ref().map_or(&[], |ids| ids.cells(self.visited - 1))
    }

    fn place(&self, index: usize) -> String {
        match &self.ids {
            Some(Ids::Lines(ids)) => ids.place(index),
            _ if matches!(self.division, Division::File | Division::Name) => self.path().display().to_string(),
            _ => format!("set {index} of {}", self.path().display()),
        }
    }
}
