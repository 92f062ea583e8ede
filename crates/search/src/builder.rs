use std::{fmt, ops::ControlFlow, path::Path};

use flyset_simd::Backend;
use flyset_store::Transaction;

use crate::{
    Attribute, BuildOptions, Error, Index, Progress, Provenance, Record, Stage, Value, VecSet,
    calibration::Request,
    content::{ContentWriter, Inheritance},
    engine::Engine,
    format::{Manifest, Schema},
    progress::Reporter,
    segment::{Recipe, Segment},
};

/// Builds an index from a stream of sets, which go straight to disk. It works on the current rayon pool.
///
/// Nothing is visible until [`finish`](Self::finish). Dropped before that, it leaves nothing behind.
pub struct IndexBuilder {
    schema: Schema,
    // Declared first so that its files are closed before the transaction removes them.
    content: ContentWriter,
    transaction: Transaction,
}

impl IndexBuilder {
    /// Starts an index in `dir`, which must be missing or empty unless [`BuildOptions::replace`] is set.
    pub fn create(dir: impl AsRef<Path>, options: &BuildOptions) -> Result<Self, Error> {
        Backend::active()?;
        let schema = options.schema()?;
        let transaction = Transaction::create(dir.as_ref(), options.replace)?;
        let content = ContentWriter::new(&transaction, &schema)?;
        Ok(Self { schema, content, transaction })
    }

    /// Adds a record, whose id must be new and not empty. Without one, its id is its position, counted from 0. A record
    /// that is refused changes nothing.
    ///
    /// The values of an attribute decide its type, and integers among floats become floats.
    pub fn add_record(&mut self, record: &Record<'_>) -> Result<(), Error> {
        match &record.id {
            Some(id) => self.content.add(&self.transaction, id, record),
            None => self.content.add(&self.transaction, &self.content.len().to_string(), record),
        }
    }

    /// Adds a record that has only vectors.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        self.add_record(&Record::new(set))
    }

    /// Adds a record that has only an id and vectors.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.add_record(&Record::new(set).with_id(id))
    }

    /// Keeps a text for each vector of the set that was added last.
    #[deprecated(note = "give `add_record` a record with its texts")]
    pub fn keep_texts(&mut self, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        self.content.keep_texts(&self.transaction, texts)
    }

    /// Gives the set that was added last a value of the attribute `name`, or one for each of its vectors.
    #[deprecated(note = "give `add_record` a record with its attributes")]
    pub fn keep_attribute(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<(), Error> {
        self.content.keep_attribute(&self.transaction, name, values.into_iter().map(Into::into).collect())
    }

    /// Makes sure that the index has this attribute with this type or a wider one, whether or not any set gets a value.
    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.content.declare_attribute(attribute)
    }

    /// Records what the input says, where the options did not state that. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn adopt(&mut self, provenance: Provenance) {
        self.schema.adopt(provenance);
    }

    /// Indexes the sets, saves them, and opens the result. There must be at least one: [`Index::create`] needs none.
    pub fn finish(self) -> Result<Index, Error> {
        self.finish_with(|_| ControlFlow::Continue(()))
    }

    /// As [`finish`](Self::finish), and calls `on_progress` now and then, which may break to cancel the build.
    pub fn finish_with(self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Index, Error> {
        let Self { mut schema, content, transaction } = self;
        let mut reporter = Reporter(&mut on_progress);
        let next_id = content.next_id();
        content.update(&mut schema);
        let settings = &schema.settings;
        let content = content.finish(&transaction)?.ok_or(Error::NoSets)?;
        let content = content.compressed(&transaction, settings, Inheritance::default(), &mut reporter)?;
        let content = content.shared(&transaction, settings, &mut reporter)?;
        let mut segment = Segment::build(&transaction, &content, settings, Recipe::whole(&schema), &mut reporter)?;
        if let Some(metric) = schema.metric.as_ref().filter(|metric| crate::SetMetric::as_monotone(*metric).is_some()) {
            let engine = Engine::open(&transaction.preview(), &segment.engine, &content.sets)?;
            let request = Request { metric, queries: None, seed: settings.seed };
            segment.engine =
                engine.calibrate(&transaction, &content.sets, request, &mut reporter)?.unwrap_or(segment.engine);
        }
        reporter.report(Stage::Saving, 0, 1)?;
        save(transaction, &Manifest::new(schema, next_id, vec![segment]))
    }
}

impl Index {
    /// Makes an index without sets in `dir`, which must be missing or empty unless [`BuildOptions::replace`] is set.
    /// Its first set fixes the dimension, unless the options state it.
    pub fn create(dir: impl AsRef<Path>, options: &BuildOptions) -> Result<Self, Error> {
        Self::create_with_attributes(dir, options, &[])
    }

    /// The same, with these attributes declared. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn create_with_attributes(
        dir: impl AsRef<Path>,
        options: &BuildOptions,
        attributes: &[Attribute],
    ) -> Result<Self, Error> {
        let mut builder = IndexBuilder::create(dir, options)?;
        attributes.iter().try_for_each(|attribute| builder.declare_attribute(attribute))?;
        let IndexBuilder { mut schema, content, transaction } = builder;
        content.update(&mut schema);
        drop(content);
        save(transaction, &Manifest::new(schema, 0, Vec::new()))
    }
}

fn save(transaction: Transaction, manifest: &Manifest) -> Result<Index, Error> {
    Index::load(transaction.commit_with_log(&manifest.files(), manifest)?, None)
}

impl fmt::Debug for IndexBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexBuilder").field("sets", &self.content.len()).finish_non_exhaustive()
    }
}
