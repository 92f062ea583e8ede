//! Where sets go: a new index, or a change to one.

use std::path::Path;

use flyset::{Attribute, BuildOptions, Index, IndexBuilder, IndexWriter, Model, Progress, Value};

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
        let id = item.id.map_or_else(|| item.position.to_string(), String::from);
        let id = match self {
            Self::New(builder) => builder.add_with_id(&id, item.set).map(|()| id),
            Self::Change(writer, _) if item.id.is_none() => writer.add(item.set),
            Self::Change(writer, true) => writer.replace(&id, item.set).map(|()| id),
            Self::Change(writer, false) => writer.add_with_id(&id, item.set).map(|()| id),
        }?;
        match self {
            _ if item.texts.is_empty() => Ok(id),
            Self::New(builder) => builder.keep_texts(item.texts).map(|()| id),
            Self::Change(writer, _) => writer.keep_texts(item.texts).map(|()| id),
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

    /// As [`IndexBuilder::keep_attribute`].
    #[doc(hidden)]
    pub fn keep_attribute(&mut self, name: &str, values: Vec<Value>) -> Result<(), flyset::Error> {
        match self {
            Self::New(builder) => builder.keep_attribute(name, values),
            Self::Change(writer, _) => writer.keep_attribute(name, values),
        }
    }

    /// Adds every set of `input`. For a change, it returns each one's id, and whether that was made up here.
    pub fn drain(&mut self, mut input: Input, watch: Watch<'_>) -> Result<Vec<(String, bool)>, Error> {
        let (mut positions, mut ids) = (Vec::new(), Vec::new());
        let attributes = input.attributes().to_vec();
        attributes.iter().try_for_each(|attribute| self.declare_attribute(attribute))?;
        while let Some(item) = input.next_set(watch)? {
            positions.push(item.position);
            let is_numbered = item.id.is_none();
            let id = self.add(item).map_err(|error| locate(error, &positions, &input))?;
            for (attribute, values) in attributes.iter().zip(input.take_attribute_values()) {
                self.keep_attribute(&attribute.name, values).map_err(|error| locate(error, &positions, &input))?;
            }
            ids.extend(matches!(self, Self::Change(..)).then_some((id, is_numbered)));
        }
        input.finish(watch);
        Ok(ids)
    }

    /// Indexes what was added, saves it, and opens the result.
    pub fn commit(self, watch: Watch<'_>) -> Result<Index, Error> {
        let on_progress = |it: Progress| watch(Event::Progress(it.stage.name(), it.done, it.total));
        let index = match self {
            Self::New(builder) => builder.finish_with(on_progress),
            Self::Change(writer, _) => writer.commit_with(on_progress),
        }?;
        Journal::remove_beside(index.dir());
        Ok(index)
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
