use std::path::{Path, PathBuf};

use flyset_vecset::VecSet;

use crate::{Error, Problem, npy};

/// How to find the sets in a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) lengths: Option<PathBuf>,
    pub(crate) ids: Option<PathBuf>,
    pub(crate) single_set: bool,
}

impl ReadOptions {
    /// Looks for lengths and ids beside each input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the number of vectors in each set from this `.npy` file. There must be only one input.
    #[must_use]
    pub fn lengths(self, path: impl Into<PathBuf>) -> Self {
        Self { lengths: Some(path.into()), ..self }
    }

    /// Takes the sets' ids from this text file, one to a line. There must be only one input.
    #[must_use]
    pub fn ids(self, path: impl Into<PathBuf>) -> Self {
        Self { ids: Some(path.into()), ..self }
    }

    /// Whether vectors that nothing divides into sets are one set, as suits a query. By default they are an error.
    #[must_use]
    pub fn single_set(self, single_set: bool) -> Self {
        Self { single_set, ..self }
    }
}

/// One set, borrowed from the reader's buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The id that the input gives the set, if it gives any.
    pub id: Option<&'a str>,
    /// The vectors, without padding.
    pub set: VecSet<'a>,
}

/// One input of any format. It holds a file and a buffer only while it is being read, so there may be thousands.
pub(crate) trait Source: Send {
    fn path(&self) -> &Path;
    fn dim(&self) -> usize;
    /// The numbers of sets and of vectors, if they are known before reading.
    fn counts(&self) -> Option<(u64, u64)>;
    /// Moves to the next set, and says whether there is one.
    fn advance(&mut self) -> Result<bool, Error>;
    /// The set that `advance` moved to.
    fn current(&self) -> Result<Record<'_>, Error>;
    /// Where a user finds the id of the set at `index`.
    fn place(&self, index: usize) -> String;
}

/// Reads the sets of several files in turn.
pub struct SetReader {
    sources: Vec<Box<dyn Source>>,
    /// The position of the first set of each source that has been begun.
    starts: Vec<usize>,
    position: usize,
    warnings: Vec<String>,
}

impl SetReader {
    /// Checks all that can be checked without reading the vectors, in every input.
    ///
    /// A path that holds the lengths or ids of another input is not an input itself, so `*.npy` may be passed whole.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &ReadOptions) -> Result<Self, Error> {
        let paths = npy::without_side_files(paths.into_iter().map(|path| path.as_ref().to_owned()).collect());
        for (side_file, suffix) in [(&options.lengths, npy::LENGTHS), (&options.ids, npy::IDS)] {
            if let (Some(path), inputs @ 2..) = (side_file, paths.len()) {
                return Err(Problem::SharedSideFile { inputs, suffix }.at(path));
            }
        }
        let mut warnings = Vec::new();
        let mut sources: Vec<Box<dyn Source>> = Vec::new();
        for path in &paths {
            let source = npy::Sets::open(path, options, &mut warnings)?;
            if let Some(first) = sources.first().filter(|first| first.dim() != source.dim()) {
                let other = first.path().to_owned();
                return Err(Problem::Dimension { found: source.dim(), other, expected: first.dim() }.at(path));
            }
            sources.push(Box::new(source));
        }
        Ok(Self { sources, starts: vec![0], position: 0, warnings })
    }

    /// The dimension of every vector. It is 0 only if there are no inputs.
    pub fn dim(&self) -> usize {
        self.sources.first().map_or(0, |source| source.dim())
    }

    /// The number of sets in all inputs, if their formats state it ahead, as `.npy` does.
    pub fn set_count(&self) -> Option<u64> {
        self.sources.iter().map(|source| Some(source.counts()?.0)).sum()
    }

    /// The number of vectors in all inputs, without padding, if their formats state it ahead.
    pub fn vector_count(&self) -> Option<u64> {
        self.sources.iter().map(|source| Some(source.counts()?.1)).sum()
    }

    /// The next set, or `None` after the last. After a set with a bad value, reading can go on with the one after it.
    pub fn next_set(&mut self) -> Result<Option<Record<'_>>, Error> {
        while let Some(source) = self.sources.get_mut(self.starts.len() - 1) {
            if source.advance()? {
                self.position += 1;
                return self.sources[self.starts.len() - 1].current().map(Some);
            }
            self.starts.push(self.position);
        }
        Ok(None)
    }

    /// Where a set that has been read got its id, such as `line 4 of base.ids.txt`. `position` counts from 0 over all
    /// inputs.
    pub fn place(&self, position: usize) -> Option<String> {
        let source = self.starts.partition_point(|&start| start <= position) - 1;
        (position < self.position).then(|| self.sources[source].place(position - self.starts[source]))
    }

    /// What the user should know about how the inputs were read, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
