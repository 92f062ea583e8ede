use std::path::Path;

#[cfg(feature = "arrow")]
use arrow_array::RecordBatchReader;

use crate::{
    Attribute, Error, Metadata, Problem, ReadOptions, Value,
    error::At,
    input, inputs,
    notes::Notes,
    options::Purpose,
    ordering::Sorter,
    source::Source,
    table::{Gathered, Gatherer},
};

/// One set of texts, borrowed from the reader's buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TextRecord<'a> {
    /// The id that the input gives the set, if it gives any.
    pub id: Option<&'a str>,
    /// Its position over all inputs, from 0. Sets that were left out count.
    pub position: usize,
    /// At least one, and none is blank.
    pub texts: &'a [String],
    /// For each of [`TextReader::attributes`], one value, or one for each text if they differ.
    pub attributes: &'a [Vec<Value>],
}

/// Reads sets of texts from tables, as [`SetReader`](crate::SetReader) reads sets of vectors.
pub struct TextReader {
    sets: Box<Gathered>,
    notes: Notes,
    sorter: Option<Sorter>,
    /// Those of the current set.
    attributes: Vec<Vec<Value>>,
}

fn text_only(options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    options.text_column.get_or_insert_with(|| "text".into());
    options.purpose = Purpose::Texts;
    options
}

impl TextReader {
    /// Reads and checks every input. The texts are in [`ReadOptions::text_column`], or else in the column `text`.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &ReadOptions) -> Result<Self, Error> {
        let options = text_only(options);
        let mut notes = Notes::new(&options);
        let files = inputs::expand(paths, &options, &mut notes)?;
        if files.is_empty() && options.share.is_none() {
            return Err(Problem::NoRows.at("the input".as_ref()));
        }
        let inputs = input::open_all(files, &options, &mut notes)?;
        let mut gatherer = Gatherer::new(&options, &mut notes)?;
        inputs.into_iter().try_for_each(|input| input.gather(&mut gatherer))?;
        let sets = gatherer.finish()?;
        Self::new(sets, notes, &options)
    }

    fn new(sets: Gathered, mut notes: Notes, options: &ReadOptions) -> Result<Self, Error> {
        if sets.counts().0 > 0 {
            notes.settle(sets.path(), options)?;
        }
        notes.finish();
        let (sorter, warning) = Sorter::new(options, &notes.metadata.attributes).unzip();
        notes.warnings.extend(warning.flatten());
        Ok(Self { sets: Box::new(sets), notes, sorter, attributes: Vec::new() })
    }

    /// Reads Arrow batches, which messages call `name`. It is tied to one version of Arrow, so it is not stable.
    #[doc(hidden)]
    #[cfg(feature = "arrow")]
    pub fn from_arrow(name: &str, batches: &mut dyn RecordBatchReader, options: &ReadOptions) -> Result<Self, Error> {
        let options = text_only(options);
        let mut notes = Notes::new(&options);
        let sets = crate::table::arrow::gather(name.as_ref(), batches, Gatherer::new(&options, &mut notes)?)?;
        Self::new(sets, notes, &options)
    }

    /// The sets that it will give.
    pub fn set_count(&self) -> u64 {
        self.sets.counts().0
    }

    /// The texts in them.
    pub fn text_count(&self) -> u64 {
        self.sets.counts().1
    }

    /// The next set, or `None` after the last.
    pub fn next_set(&mut self) -> Result<Option<TextRecord<'_>>, Error> {
        if !self.sets.advance()? {
            return Ok(None);
        }
        let (id, position, mut texts) = self.sets.labels();
        self.attributes = self.notes.kept.values(self.sets.cells(), texts.len());
        if let Some(sorter) = &mut self.sorter
            && sorter.sort(&mut self.attributes, texts, || self.sets.place(position)).at(self.sets.path())?.is_some()
        {
            texts = &sorter.texts;
        }
        Ok(Some(TextRecord { id, position, texts, attributes: &self.attributes }))
    }

    /// The columns that are kept beside the sets, with their types.
    pub fn attributes(&self) -> &[Attribute] {
        &self.notes.metadata.attributes
    }

    /// For front ends: all that it knows beside the sets.
    #[doc(hidden)]
    pub fn metadata(&self) -> &Metadata {
        &self.notes.metadata
    }

    /// Where a set's first row is, by its [`TextRecord::position`].
    pub fn place(&self, position: usize) -> Option<String> {
        (position < self.sets.positions()).then(|| self.sets.place(position))
    }

    /// Which columns or arrays were taken, and for what, as one line.
    #[doc(hidden)]
    pub fn description(&self) -> Option<String> {
        self.notes.description()
    }

    /// For front ends: whether the rows of one set could have been in other inputs too.
    #[doc(hidden)]
    pub fn joins_rows(&self) -> bool {
        self.notes.joins_rows
    }

    /// The rows that were left out. The first twenty are named in warnings.
    pub fn skipped(&self) -> u64 {
        self.notes.skipped
    }

    /// What the user should know about how the inputs were read, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes.warnings)
    }
}
