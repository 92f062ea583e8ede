//! Where sets go: a new index, or a change to one.

use std::{ops::ControlFlow, path::Path};

use flyset::{Attribute, BuildOptions, Index, IndexBuilder, IndexWriter, Model, Provenance, Record};

use crate::{Error, Event, Input, Item, Kind, Watch, journal::Journal};

/// An index that is being written. Dropped before [`commit`](Self::commit), it leaves all as it was.
pub enum Target {
    /// A new index.
    New(Box<IndexBuilder>),
    /// A change, and whether a set replaces one that has its id.
    Change(Box<IndexWriter>, bool),
}

impl Target {
    /// Starts a new index.
    pub fn create(dir: &Path, options: &BuildOptions, model: Option<Model>) -> Result<Self, Error> {
        Ok(Self::New(IndexBuilder::create(dir, &model.into_iter().fold(options.clone(), BuildOptions::model))?.into()))
    }

    /// Adds a set, and returns its id.
    pub fn add(&mut self, item: Item<'_>) -> Result<String, flyset::Error> {
        self.add_record(item.position, &item.into())
    }

    /// The same for a record, which has this `position` in its input. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn add_record(&mut self, position: usize, record: &Record<'_>) -> Result<String, flyset::Error> {
        match (self, &record.id) {
            (Self::New(builder), Some(id)) => builder.add_record(record).map(|()| id.to_string()),
            (Self::New(builder), None) => {
                let id = position.to_string();
                builder.add_record(&record.clone().with_id(&id)).map(|()| id)
            }
            (Self::Change(writer, replaces), _) if *replaces => writer.replace_record(record),
            (Self::Change(writer, _), _) => writer.add_record(record),
        }
    }

    /// Lets an index record what its first input says. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn adopt(&mut self, provenance: Provenance) {
        match self {
            Self::New(builder) => builder.adopt(provenance),
            Self::Change(writer, _) => writer.adopt(provenance),
        }
    }

    /// As [`IndexBuilder::declare_attribute`].
    #[doc(hidden)]
    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), flyset::Error> {
        match self {
            Self::New(builder) => builder.declare_attribute(attribute),
            Self::Change(writer, _) => writer.declare_attribute(attribute),
        }
    }

    /// Adds every set of `input`. For a change, it returns each one's id, and whether that was made up here.
    pub fn drain(&mut self, mut input: Input, watch: Watch<'_>) -> Result<Vec<(String, bool)>, Error> {
        self.read_all(&mut input, watch)
    }

    pub(crate) fn read_all(&mut self, input: &mut Input, watch: Watch<'_>) -> Result<Vec<(String, bool)>, Error> {
        self.adopt(input.provenance());
        let attributes = input.attributes().to_vec();
        attributes.iter().try_for_each(|attribute| self.declare_attribute(attribute))?;
        let mut positions = Vec::new();
        let mut ids = Vec::new();
        while let Some(whole) = input.next_whole(watch)? {
            let Item { id, position, .. } = whole.item;
            positions.push(position);
            let is_numbered = id.is_none();
            let added = self.add_record(position, &whole.record(&attributes));
            let id = added.map_err(|error| locate(error, &positions, input))?;
            ids.extend(matches!(self, Self::Change(..)).then_some((id, is_numbered)));
        }
        input.finish(watch);
        Ok(ids)
    }

    /// Indexes what was added, saves it, and opens the result.
    pub fn commit(self, watch: Watch<'_>) -> Result<Index, Error> {
        let on_progress = |progress| watch(Event::from(progress));
        let index = match self {
            Self::New(builder) => builder.finish_with(on_progress),
            Self::Change(writer, _) => writer.commit_with(on_progress),
        }?;
        Journal::remove_beside(index.dir());
        Ok(index)
    }

    /// Commits a change that is so small that it needs no progress and no other thread. It gives any other back.
    /// Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn commit_if_small(self) -> Result<ControlFlow<Index, Self>, Error> {
        let Self::Change(writer, replaces) = self else { return Ok(ControlFlow::Continue(self)) };
        let outcome = writer.commit_if_small()?;
        if let ControlFlow::Break(index) = &outcome {
            Journal::remove_beside(index.dir());
        }
        Ok(outcome.map_continue(|writer| Self::Change(writer.into(), replaces)))
    }
}

/// Restates what the library says of the last of these sets in terms of the user's files.
fn locate(error: flyset::Error, positions: &[usize], input: &Input) -> Error {
    let place = input.place(positions[positions.len() - 1]);
    if let flyset::Error::DuplicateId { id, first, .. } = &error {
        let first = positions.get(*first).map_or("an earlier set".into(), |&position| input.place(position));
        return Error::input(format!("{place} repeats the id {id:?} from {first}; ids must be unique"));
    }
    match Error::from(error) {
        error if error.kind == Kind::Input => Error::input(format!("{place}: {error}")),
        error => error,
    }
}
