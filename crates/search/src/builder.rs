use std::{fmt, ops::ControlFlow, path::Path};

use flyset_simd::Backend;
use flyset_store::Transaction;

use crate::{
    Attribute, BuildOptions, Error, Index, Model, Progress, Stage, Value, VecSet,
    content::{ContentWriter, Inheritance},
    format::{FORMAT_VERSION, Manifest},
    progress::Reporter,
    segment::Segment,
    settings::Settings,
};

/// Builds an index from a stream of sets, which go straight to disk. It works on the current rayon pool.
///
/// Nothing is visible until [`finish`](Self::finish). Dropped before that, it leaves nothing behind.
pub struct IndexBuilder {
    settings: Settings,
    model: Option<Model>,
    coordinates: Vec<String>,
    // Declared first so that its files are closed before the transaction removes them.
    content: ContentWriter,
    transaction: Transaction,
}

impl IndexBuilder {
    /// Starts an index in `dir`, which must be missing or empty unless [`BuildOptions::replace`] is set.
    pub fn create(dir: impl AsRef<Path>, options: &BuildOptions) -> Result<Self, Error> {
        Backend::active()?;
        let settings = options.settings();
        settings.check()?;
        let transaction = Transaction::create(dir.as_ref(), options.replace)?;
        let content = ContentWriter::new(&transaction, &settings)?;
        Ok(Self {
            settings,
            model: options.model.clone(),
            coordinates: options.coordinates.clone(),
            content,
            transaction,
        })
    }

    /// Adds a set whose id is its position, counted from 0. A set that is refused changes nothing.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        self.add_with_id(&self.content.len().to_string(), set)
    }

    /// Adds a set under an id, which must be new and not empty. A set that is refused changes nothing.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.content.add(&self.transaction, id, set)
    }

    /// Keeps a text for each vector of the set that was added last, which [`Index::texts`] gives back.
    pub fn keep_texts(&mut self, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        self.content.keep_texts(&self.transaction, texts)
    }

    /// Gives the set that was added last a value of the attribute `name`, or one for each of its vectors. Otherwise it
    /// has null there. A call that is refused changes nothing.
    ///
    /// The values decide the attribute's type, and integers among floats become floats.
    pub fn keep_attribute(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<(), Error> {
        self.content.keep_attribute(&self.transaction, name, values.into_iter().map(Into::into).collect())
    }

    /// Makes sure that the index has this attribute with this type, whether or not any set gets a value.
    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.content.declare_attribute(attribute)
    }

    /// Indexes the sets, saves them, and opens the result.
    pub fn finish(self) -> Result<Index, Error> {
        self.finish_with(|_| ControlFlow::Continue(()))
    }

    /// As [`finish`](Self::finish), and calls `on_progress` now and then, which may break to cancel the build.
    pub fn finish_with(self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Index, Error> {
        let Self { settings, model, coordinates, content, transaction } = self;
        let mut reporter = Reporter(&mut on_progress);
        let next_id = content.next_id();
        let attributes = content.attributes();
        let content = content.finish(&transaction)?.ok_or(Error::NoSets)?;
        let content = content.compressed(&transaction, &settings, Inheritance::default(), &mut reporter)?;
        let dimension = content.sets.dim();
        let coordinates = if coordinates.len() == dimension { coordinates } else { Vec::new() };
        let segments = vec![Segment::build(&transaction, &content, &settings, &mut reporter)?];
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            dimension,
            settings,
            model,
            coordinates,
            attributes,
            next_id,
            segments,
        };
        reporter.report(Stage::Saving, 0, 1)?;
        Index::from_snapshot(transaction.commit(&manifest.files(), &manifest)?)
    }
}

impl fmt::Debug for IndexBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexBuilder").field("sets", &self.content.len()).finish_non_exhaustive()
    }
}
