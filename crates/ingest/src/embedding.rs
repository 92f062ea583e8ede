//! Sets of texts or of pictures, embedded a chunk at a time.

use std::collections::VecDeque;

use flyset::{Attribute, AttributeType, Value};
use flyset_formats::Metadata;

use crate::{
    Draft, EncodedSet, Encoder, Error, Event, Item, Watch, folder::Folder, item::WholeItem, table_pieces::TablePieces,
};

pub(crate) enum Pieces {
    Table(Box<TablePieces>),
    Folder(Box<Folder>),
}

pub(crate) struct Embedding {
    pub pieces: Pieces,
    pub encoder: Encoder,
    /// That of the pieces, with any attribute that the encoder adds.
    pub metadata: Metadata,
    /// Where that attribute is among all.
    identities_at: Option<usize>,
    skips: bool,
    ready: VecDeque<Ready>,
    current: Option<Ready>,
    /// The weight of earlier chunks, and of all.
    done: u64,
    total: u64,
}

struct Ready {
    id: Option<String>,
    position: usize,
    set: EncodedSet,
    values: Vec<Vec<Value>>,
}

impl Embedding {
    /// With `skips`, files that cannot be read are left out.
    pub fn new(pieces: Pieces, encoder: Encoder, skips: bool) -> Self {
        let (mut metadata, total) = match &pieces {
            Pieces::Table(table) => (table.metadata.clone(), table.reader.text_count()),
            Pieces::Folder(folder) => (folder.metadata.clone(), folder.total_weight()),
        };
        let identities_at = encoder.identified_by().map(|name| {
            let attributes = &mut metadata.attributes;
            let at = attributes.iter().position(|attribute| attribute.name == name).unwrap_or(attributes.len());
            attributes.splice(at..attributes.len().min(at + 1), [Attribute::new(name, AttributeType::Text)]);
            at
        });
        Self { pieces, encoder, metadata, identities_at, skips, ready: VecDeque::new(), current: None, done: 0, total }
    }

    pub fn next_whole(&mut self, watch: Watch<'_>) -> Result<Option<WholeItem<'_>>, Error> {
        while self.ready.is_empty() && self.refill(watch)? {}
        self.current = self.ready.pop_front();
        let Some(Ready { id, position, set, values }) = &self.current else { return Ok(None) };
        let item = Item { id: id.as_deref(), position: *position, set: set.set()?, texts: &set.texts };
        Ok(Some(WholeItem { item, parts: &[], part_kinds: &[], values }))
    }

    /// Says whether there was more to read.
    fn refill(&mut self, watch: Watch<'_>) -> Result<bool, Error> {
        let chunk = match &mut self.pieces {
            Pieces::Table(table) => table.next_chunk(self.encoder.chunk_len())?,
            Pieces::Folder(folder) => folder.next_chunk(&mut self.encoder, self.skips, watch)?,
        };
        if chunk.is_empty() {
            return Ok(false);
        }
        let weight: u64 = chunk.iter().map(|drafted| drafted.weight).sum();
        let (drafts, values): (Vec<Draft>, Vec<_>) = chunk.into_iter().map(|it| (it.draft, it.values)).unzip();
        let sets = self.encoder.encode_sets(&drafts, self.skips, &mut |event| match event {
            Event::Progress(stage, done, all) => {
                watch(Event::Progress(stage, self.done + weight * done / all.max(1), self.total))
            }
            Event::Warning(_) => watch(event),
        })?;
        self.done += weight;
        for ((Draft { id, position, .. }, mut set), values) in drafts.into_iter().zip(sets).zip(values) {
            let mut values: Vec<Vec<Value>> = values.iter().map(|own| set.spread(own)).collect();
            if let Some((at, (_, identities))) = self.identities_at.zip(set.identities.take()) {
                values.resize(self.metadata.attributes.len(), Vec::new());
                values[at] = identities;
            }
            self.ready.extend((!set.texts.is_empty()).then_some(Ready { id, position, set, values }));
        }
        Ok(true)
    }

    pub fn description(&self) -> Option<String> {
        match &self.pieces {
            Pieces::Table(table) if table.has_images() => {
                table.reader.description().map(|line| line.replace(" for the texts", " for the pictures"))
            }
            Pieces::Table(table) => table.reader.description(),
            Pieces::Folder(folder) => Some(folder.description.clone()),
        }
    }

    pub fn set_count(&self) -> u64 {
        match &self.pieces {
            Pieces::Table(table) => table.reader.set_count(),
            Pieces::Folder(folder) => folder.sets.len() as u64,
        }
    }

    pub fn skipped(&self) -> u64 {
        self.encoder.skipped + if let Pieces::Table(table) = &self.pieces { table.reader.skipped() } else { 0 }
    }

    pub fn place(&self, position: usize) -> Option<String> {
        match &self.pieces {
            Pieces::Table(table) => table.reader.place(position),
            Pieces::Folder(folder) => folder.sets.get(position).map(|(_, files)| files[0].path.display().to_string()),
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        match &mut self.pieces {
            Pieces::Table(table) => table.reader.take_warnings(),
            Pieces::Folder(folder) => folder.take_warnings(),
        }
    }
}
