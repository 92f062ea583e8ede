//! Sets of texts, embedded some thousands at a time.

use std::ops::Range;

use flyset::{Value, VecSet};
use flyset_formats::TextReader;

use crate::{Encoder, Error, Event, Item, Watch, item::WholeItem};

/// Enough texts that each length fills its batches.
const CHUNK: usize = 8192;

pub(crate) struct Texts {
    pub reader: TextReader,
    pub encoder: Encoder,
    /// The id, position and range of each set of the chunk, and how many were given out.
    sets: Vec<(Option<String>, usize, Range<usize>)>,
    given: usize,
    /// Those of each set.
    attribute_values: Vec<Vec<Vec<Value>>>,
    texts: Vec<String>,
    vectors: Vec<f32>,
    /// The texts of earlier chunks.
    done: u64,
}

impl Texts {
    pub fn new(reader: TextReader, encoder: Encoder) -> Self {
        Self {
            reader,
            encoder,
            sets: Vec::new(),
            given: 0,
            attribute_values: Vec::new(),
            texts: Vec::new(),
            vectors: Vec::new(),
            done: 0,
        }
    }

    pub fn next_whole(&mut self, watch: Watch<'_>) -> Result<Option<WholeItem<'_>>, Error> {
        if self.given == self.sets.len() {
            self.refill(watch)?;
        }
        let (Some((id, position, range)), dim) = (self.sets.get(self.given), self.encoder.dim()) else {
            return Ok(None);
        };
        let values = &self.attribute_values[self.given];
        self.given += 1;
        let set = VecSet::new(&self.vectors[range.start * dim..range.end * dim], dim).map_err(flyset::Error::from)?;
        let item = Item { id: id.as_deref(), position: *position, set, texts: &self.texts[range.clone()] };
        Ok(Some(WholeItem { item, parts: &[], part_kinds: &[], values }))
    }

    fn refill(&mut self, watch: Watch<'_>) -> Result<(), Error> {
        (self.done, self.given) = (self.done + self.texts.len() as u64, 0);
        (self.sets, self.attribute_values, self.texts) = Default::default();
        while self.texts.len() < CHUNK
            && let Some(record) = self.reader.next_set()?
        {
            let start = self.texts.len();
            self.texts.extend_from_slice(record.texts);
            self.attribute_values.push(record.attributes.to_vec());
            self.sets.push((record.id.map(String::from), record.position, start..self.texts.len()));
        }
        let set_of = |text: usize| {
            let (id, position, _) = self.sets.get(self.sets.partition_point(|(.., range)| range.end <= text))?;
            Some(id.clone().unwrap_or_else(|| position.to_string()))
        };
        self.vectors = self.encoder.encode_of_sets(&self.texts, &set_of, &mut |event| match event {
            Event::Progress(stage, done, _) => {
                watch(Event::Progress(stage, self.done + done, self.reader.text_count()))
            }
            Event::Warning(_) => watch(event),
        })?;
        Ok(())
    }
}
