use std::path::Path;

#[cfg(feature = "arrow")]
use arrow_array::RecordBatchReader;

use crate::{
    Error, Metadata, Problem, ReadOptions, Value,
    error::At,
    file::InputFile,
    input::{self, Input},
    inputs,
    notes::Notes,
    npy,
    ordering::Sorter,
    source::{Record, Source},
    table::Gatherer,
};

/// Reads the sets of several files in turn.
pub struct SetReader {
    sources: Vec<Box<dyn Source>>,
    /// The position of the first set of each source that has been begun.
    starts: Vec<usize>,
    skips_invalid: bool,
    has_places: bool,
    notes: Notes,
    sorter: Option<Sorter>,
    /// Those of the current set.
    attributes: Vec<Vec<Value>>,
}

impl SetReader {
    /// Checks all that can be checked in every input: the headers of arrays, and the whole of tables.
    ///
    /// A folder stands for its files, and `-` for standard input. A path that holds the lengths or ids of another input
    /// is not an input itself, so `*.npy` may be passed whole. Rows of one set may be anywhere in tables that follow one
    /// another.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::new(options);
        let files = inputs::expand(paths, options, &mut notes)?;
        require_one_for_side_files(&files, options)?;
        let mut inputs = input::open_all(files, options, &mut notes)?.into_iter().peekable();
        let mut sources = Vec::<Box<dyn Source>>::new();
        while let Some(input) = inputs.next() {
            let source: Box<dyn Source> = match input {
                Input::Sets(sets) => sets,
                rows => {
                    let mut gatherer = Gatherer::new(options, &mut notes)?;
                    rows.gather(&mut gatherer)?;
                    while let Some(rows) = inputs.next_if(|input| !matches!(input, Input::Sets(_))) {
                        rows.gather(&mut gatherer)?;
                    }
                    Box::new(gatherer.finish()?)
                }
            };
            if let Some(first) =
                sources.iter().find(|it| it.dim() > 0).filter(|it| ![0, it.dim()].contains(&source.dim()))
            {
                let other = first.path().to_owned();
                return Err(Problem::Dimension { found: source.dim(), other, expected: first.dim() }.at(source.path()));
            }
            sources.push(source);
        }
        Self::new(sources, notes, options)
    }

    fn new(sources: Vec<Box<dyn Source>>, mut notes: Notes, options: &ReadOptions) -> Result<Self, Error> {
        if let Some(first) = sources.iter().find(|source| source.counts().0 > 0) {
            notes.settle(first.path(), options)?;
        }
        notes.finish();
        let (sorter, warning) = Sorter::new(options, &notes.metadata.attributes).unzip();
        notes.warnings.extend(warning.flatten());
        Ok(Self {
            sorter,
            sources,
            starts: vec![0],
            skips_invalid: options.skip_invalid,
            has_places: options.geo.is_some(),
            notes,
            attributes: Vec::new(),
        })
    }

    /// Reads Arrow batches, which messages call `name`. It is tied to one version of Arrow, so it is not stable.
    #[doc(hidden)]
    #[cfg(feature = "arrow")]
    pub fn from_arrow(name: &str, batches: &mut dyn RecordBatchReader, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::new(options);
        let source = crate::table::arrow::gather(name.as_ref(), batches, Gatherer::new(options, &mut notes)?)?;
        Self::new(vec![Box::new(source)], notes, options)
    }

    /// The dimension of every vector. It is 0 only if there are none.
    pub fn dim(&self) -> usize {
        self.sources.iter().map(|source| source.dim()).max().unwrap_or(0)
    }

    /// The most sets that it will give, if that is known ahead.
    pub fn set_count(&self) -> Option<u64> {
        Some(self.sources.iter().map(|source| source.counts().0).sum())
    }

    /// The same for vectors, without padding.
    pub fn vector_count(&self) -> Option<u64> {
        Some(self.sources.iter().map(|source| source.counts().1).sum())
    }

    /// The next set, or `None` after the last. After a set with a bad value, reading can go on with the one after it.
    pub fn next_set(&mut self) -> Result<Option<Record<'_>>, Error> {
        loop {
            let at = self.starts.len() - 1;
            let start = self.starts[at];
            let Some(source) = self.sources.get_mut(at) else {
                self.notes.finish();
                return Ok(None);
            };
            if !source.advance()? {
                self.starts.push(start + source.positions());
            } else if let Some(error) = self.skips_invalid.then(|| source.current().err()).flatten() {
                self.notes.skip(error);
            } else {
                let mut record = self.sources[at].current()?;
                if self.sources[at].may_be_padded() {
                    self.notes.look_for_padding(record.set, || self.sources[at].place(record.position));
                }
                if self.has_places {
                    self.notes.look_for_missing_fix(record.set, || self.sources[at].place(record.position));
                }
                self.attributes = self.notes.kept.values(self.sources[at].cells(), record.set.len());
                if let Some(sorter) = &mut self.sorter {
                    let source = &self.sources[at];
                    let order = sorter.sort(&mut self.attributes, record.texts, || source.place(record.position));
                    if let Some(order) = order.at(source.path())? {
                        record = sorter.arrange(record, &order).at(source.path())?;
                    }
                }
                return Ok(Some(Record { position: start + record.position, attributes: &self.attributes, ..record }));
            }
        }
    }

    /// Where a set that has been read got its id, such as `line 4 of base.ids.txt`, by its [`Record::position`].
    pub fn place(&self, position: usize) -> Option<String> {
        let at = self.starts.partition_point(|&start| start <= position) - 1;
        let source = self
            .sources
            .get(at)
            .filter(|source| source.counts().0 > 0 && position - self.starts[at] < source.positions())?;
        Some(source.place(position - self.starts[at]))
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

    /// The names of the coordinates, if columns have them, the attributes, and what an export says of its model.
    pub fn metadata(&self) -> &Metadata {
        &self.notes.metadata
    }

    /// The rows and sets that have been left out so far. The first twenty are named in warnings.
    pub fn skipped(&self) -> u64 {
        self.notes.skipped
    }

    /// What the user should know about how the inputs were read, since the last call. Ask again after the last set.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes.warnings)
    }
}

fn require_one_for_side_files(files: &[InputFile], options: &ReadOptions) -> Result<(), Error> {
    for (side_file, suffix) in [(&options.lengths, npy::LENGTHS), (&options.ids, npy::IDS)] {
        if let Some(path) = side_file
            && files.len() > 1
        {
            return Err(Problem::SharedSideFile { inputs: files.len(), suffix }.at(path));
        }
    }
    Ok(())
}
