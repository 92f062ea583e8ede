//! Streaming a segment's sets, ids, texts and attributes to disk.

use flyset_store::Transaction;

use super::{attributes_writer::AttributesWriter, ids, sets_writer::SetsWriter, texts, whole::Content};
use crate::{
    Attribute, Error, Value, VecSet,
    format::{ContentFiles, Manifest},
    settings::Settings,
};

/// Larger numbers are taken for names, as counting on from them could overflow.
const LARGEST_NUMBER: u64 = 9_000_000_000_000_000_000;

pub(crate) struct ContentWriter {
    sets: SetsWriter,
    ids: ids::Writer,
    texts: Option<texts::Writer>,
    attributes: AttributesWriter,
    next_id: u64,
}

impl ContentWriter {
    /// For a new index, whose first set gives the dimension.
    pub fn new(transaction: &Transaction, settings: &Settings) -> Result<Self, Error> {
        Self::with(transaction, settings, None, &[])
    }

    /// For more sets of an index that exists.
    pub fn extending(transaction: &Transaction, manifest: &Manifest) -> Result<Self, Error> {
        Self::with(transaction, &manifest.settings, Some(manifest.dimension), &manifest.attributes)
    }

    fn with(
        transaction: &Transaction,
        settings: &Settings,
        dim: Option<usize>,
        attributes: &[Attribute],
    ) -> Result<Self, Error> {
        Ok(Self {
            sets: SetsWriter::new(transaction, settings, dim)?,
            ids: ids::Writer::new(),
            texts: None,
            attributes: AttributesWriter::new(attributes),
            next_id: 0,
        })
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Above every id here that is a number.
    pub fn next_id(&self) -> u64 {
        self.next_id
    }

    /// Fails unless `id` may be added.
    pub fn check(&self, id: &str) -> Result<(), Error> {
        self.ids.check(id)
    }

    pub fn add(&mut self, transaction: &Transaction, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.ids.check(id)?;
        self.sets.add(transaction, set, id)?;
        self.ids.add(id);
        let number = id.parse::<u64>().ok().filter(|&number| number <= LARGEST_NUMBER);
        self.next_id = self.next_id.max(number.map_or(0, |number| number + 1));
        Ok(())
    }

    /// Adds a stored set, bit for bit, with its id, its texts and its attributes.
    pub fn copy(&mut self, transaction: &Transaction, from: &Content, row: u32) -> Result<(), Error> {
        let id = from.ids.text(row);
        self.ids.check(&id)?;
        self.sets.copy(transaction, &from.sets, row)?;
        self.ids.add(&id);
        for name in from.attributes.names() {
            self.keep_attribute(transaction, name, from.attributes.values(name, &from.sets, row)?)?;
        }
        let texts = from.texts_of(row);
        if texts.is_empty() { Ok(()) } else { self.keep_texts(transaction, &texts) }
    }

    /// Gives texts to the last set.
    pub fn keep_texts(&mut self, transaction: &Transaction, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        let rows = self.len();
        let has_texts = self.texts.as_ref().map_or(0, texts::Writer::len) == rows;
        if has_texts || texts.len() != self.sets.last_len() {
            let needs = "that of the vectors in the set that was just added, and given once";
            return Err(Error::parameter("the number of texts", texts.len(), needs));
        }
        let writer = match &mut self.texts {
            Some(writer) => writer,
            none => none.insert(texts::Writer::new(transaction)?),
        };
        writer.add(rows - 1, texts)
    }

    /// All that the index will have.
    pub fn attributes(&self) -> Vec<Attribute> {
        self.attributes.declared()
    }

    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.attributes.declare(attribute)
    }

    /// Gives values to the last set.
    pub fn keep_attribute(&mut self, transaction: &Transaction, name: &str, values: Vec<Value>) -> Result<(), Error> {
        let no_set = || Error::parameter("the number of sets", 0, "at least 1 before an attribute is kept");
        let row = self.len().checked_sub(1).ok_or_else(no_set)?;
        self.attributes.keep(transaction, (row, self.sets.last_len()), name, values)
    }

    /// Gives `None` if it has no sets.
    pub fn finish(self, transaction: &Transaction) -> Result<Option<Content>, Error> {
        if self.len() == 0 {
            return Ok(None);
        }
        let (set_files, sets) = self.sets.finish(transaction)?;
        let (id_files, ids) = self.ids.finish(transaction)?;
        let (text_files, texts) = self.texts.map(|texts| texts.finish(transaction, sets.len())).transpose()?.unzip();
        let (attribute_files, attributes) = self.attributes.finish(transaction, &sets)?;
        let files = ContentFiles { sets: set_files, ids: id_files, texts: text_files, attributes: attribute_files };
        Ok(Some(Content { sets, ids, texts, attributes, files }))
    }
}
