//! The model that goes with an index.

use std::{collections::HashMap, ops::ControlFlow, path::Path, sync::Arc};

use flyset::{Index, Model, Storage};
use flyset_embed::{Embedder, ModelOptions, Role};
use flyset_formats::Setting;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use crate::{
    Error, Event, SetOf, Watch,
    journal::{Journal, Key},
    model::{ModelChoice, describe, is_same_model},
    report, warn,
};

/// Texts that are embedded and saved together. It is the most work that a stop can lose: a few seconds.
const TEXTS_PER_BLOCK: usize = 1024;

/// The texts that a warning names, and the letters that it quotes of each.
const MOST_NAMED: usize = 3;
const QUOTED_LETTERS: usize = 30;

/// Turns texts into the vectors of an index.
pub struct Encoder {
    embedder: Arc<Embedder>,
    journal: Option<Journal>,
    /// The index, if it holds what this model makes of its texts, and not a lossy code of that.
    stored: Option<Index>,
    role: Role,
    /// The texts that were cut and have not been reported, and what to call the first of them.
    cut: usize,
    cut_names: Vec<String>,
}

impl Encoder {
    /// Loads the model of `index`, which `choice` can only place elsewhere. For an index without sets or a model, `choice` is
    /// free.
    pub fn load(choice: &ModelChoice, index: Option<&Index>, watch: Watch<'_>) -> Result<Self, Error> {
        let recorded = index.and_then(Index::model);
        let name = choice.name.as_ref().or(recorded.map(|model| &model.name));
        if let (None, Some(index)) = (name, index.filter(|index| !index.is_new())) {
            return Err(Error::input(format!(
                "{} was not built from text; if a model such as {} made its vectors, name that with {}",
                index.dir().display(),
                flyset_embed::DEFAULT_MODEL,
                Setting::Model
            )));
        }
        let mut options = name.into_iter().fold(ModelOptions::new(), ModelOptions::name);
        if let Some(pooling) = choice.pooling.as_ref().or(recorded.map(|model| &model.pooling)) {
            options = options.pooling(pooling.parse()?);
        }
        if let Some(model) = recorded {
            options = options.modules(model.token_limit.is_some());
            options = model.token_limit.into_iter().fold(options, |it, limit| it.recorded(&model.checksum, limit));
            let revision = model.revision.iter().filter(|_| name == Some(&model.name));
            options = revision.fold(options, ModelOptions::revision);
        }
        let embedder = Embedder::load_with(&options, |done, total| watch(Event::Progress("downloading", done, total)))
            .map_err(|error| match error {
                flyset_embed::Error::Name { name } if choice.name.is_none() => Error::input(format!(
                    "the index's model is no longer at {name}; say where it is with {}",
                    Setting::Model
                )),
                _ => error.into(),
            })?;
        if let Some(own) = embedder.own_pooling().filter(|&own| own != embedder.pooling() && recorded.is_none()) {
            warn(watch, &format!("the model's files say {own} pooling; leave out {} to follow them", Setting::Pooling));
        }
        let has_floats = |index: &&Index| recorded.is_some() && matches!(index.storage(), Storage::F32 | Storage::F16);
        let stored = index.filter(has_floats).cloned();
        let this = Self {
            embedder: embedder.into(),
            stored,
            journal: None,
            role: Role::Document,
            cut: 0,
            cut_names: Vec::new(),
        };
        let found = this.model();
        if let Some(model) = recorded.filter(|model| !is_same_model(model, &found)) {
            let [expected, found] = [model, &found].map(describe);
            return Err(Error::input(format!("the index was built with the model {expected}, not {found}")));
        }
        match index.filter(|index| ![0, this.dim()].contains(&index.dim())) {
            Some(index) => Err(Error::input(format!(
                "the model {} gives dimension {}, but the index has {}",
                found.name,
                this.dim(),
                index.dim()
            ))),
            None => Ok(this),
        }
    }

    /// Another of the same model, which never embeds a text twice. It keeps the vectors in `scratch`.
    pub fn remembering(&self, scratch: &Path) -> Result<Self, Error> {
        Ok(self.with_journal(Journal::temporary(scratch).map_err(Error::scratch)?))
    }

    /// The same for the index `dir`. The vectors stay beside it until a commit there, so that a build which is stopped
    /// can go on later.
    #[doc(hidden)]
    pub fn resuming(&self, dir: &Path, scratch: &Path, watch: Watch<'_>) -> Result<Self, Error> {
        let Some(journal) = Journal::beside(dir) else { return self.remembering(scratch) };
        if let Some(path) = journal.path().filter(|_| journal.len() > 0) {
            let (count, path) = (journal.len(), path.display());
            warn(watch, &format!("an earlier run did not finish; its {count} embeddings in {path} are used again"));
        }
        Ok(self.with_journal(journal))
    }

    fn with_journal(&self, journal: Journal) -> Self {
        Self {
            embedder: self.embedder.clone(),
            stored: self.stored.clone(),
            journal: Some(journal),
            role: self.role,
            cut: 0,
            cut_names: Vec::new(),
        }
    }

    /// The same for queries, before which a model may put another prompt.
    #[doc(hidden)]
    #[must_use]
    pub fn for_queries(&self) -> Self {
        Self {
            embedder: self.embedder.clone(),
            stored: None,
            journal: None,
            role: Role::Query,
            cut: 0,
            cut_names: Vec::new(),
        }
    }

    /// What an index records of it.
    pub fn model(&self) -> Model {
        let mut model = Model::new(self.embedder.name(), self.embedder.pooling().to_string(), self.embedder.checksum());
        model.token_limit = Some(self.embedder.token_limit());
        model.revision = self.embedder.revision().map(String::from);
        model
    }

    /// The coordinates in a vector.
    pub fn dim(&self) -> usize {
        self.embedder.dim()
    }

    /// A vector for each text, end to end. It warns of texts that were cut, or if it remembers, [`finish`](Self::finish) does.
    pub fn encode(&mut self, texts: &[String], watch: Watch<'_>) -> Result<Vec<f32>, Error> {
        self.encode_of_sets(texts, &|_| None, watch)
    }

    /// The same for texts of which `set_of` gives the id of each one's set. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn encode_of_sets(&mut self, texts: &[String], set_of: SetOf<'_>, watch: Watch<'_>) -> Result<Vec<f32>, Error> {
        if let Some(at) = texts.iter().position(|text| text.trim().is_empty()) {
            return Err(Error::input(format!("text {at} is blank")));
        }
        let dim = self.dim();
        let mut vectors = vec![0.0; texts.len() * dim];
        let new = self.copy_stored(texts, set_of, &mut vectors)?;
        let new_texts: Vec<String> = new.iter().map(|&at| texts[at].clone()).collect();
        let embedded = self.embed(&new_texts, &|at| set_of(new[at]), watch)?;
        for (at, vector) in new.into_iter().zip(embedded.chunks_exact(dim)) {
            vectors[at * dim..][..dim].copy_from_slice(vector);
        }
        Ok(vectors)
    }

    /// Fills in the vectors of the texts that their sets have in the index already, and gives the positions of the others.
    fn copy_stored(&self, texts: &[String], set_of: SetOf<'_>, vectors: &mut [f32]) -> Result<Vec<usize>, Error> {
        let Some(index) = &self.stored else { return Ok((0..texts.len()).collect()) };
        let with_ids: Vec<_> = (0..texts.len()).map(|at| (at, set_of(at).filter(|id| index.contains(id)))).collect();
        let mut new = Vec::new();
        for of_one_set in with_ids.chunk_by(|a, b| a.1 == b.1) {
            let positions = of_one_set.iter().map(|&(at, _)| at);
            let Some(id) = &of_one_set[0].1 else {
                new.extend(positions);
                continue;
            };
            let stored = index.get(id)?;
            let rows: HashMap<String, usize> = index.texts(id)?.into_iter().zip(0..).collect();
            for at in positions {
                match rows.get(&texts[at]) {
                    Some(&row) => vectors[at * self.dim()..][..self.dim()].copy_from_slice(stored.set(0).vector(row)),
                    None => new.push(at),
                }
            }
        }
        Ok(new)
    }

    fn embed(&mut self, texts: &[String], set_of: SetOf<'_>, watch: Watch<'_>) -> Result<Vec<f32>, Error> {
        let count = texts.len() as u64;
        let on_progress = |done, total| watch(Event::Progress("embedding", done * count / total, count));
        let keys = if self.journal.is_some() { self.keys(texts) } else { Vec::new() };
        let Some(journal) = &mut self.journal else {
            let embedded = self.embedder.embed_as(self.role, texts, on_progress)?;
            self.cut += embedded.cut;
            self.name_cut_texts(texts, set_of);
            self.finish(watch);
            return Ok(embedded.vectors);
        };
        let new = keys.iter().copied().zip(texts).filter(|(key, _)| !journal.contains(key)).collect();
        embed_into(journal, &self.embedder, self.role, new, on_progress)?;
        let dim = self.embedder.dim();
        let mut vectors = vec![0.0; texts.len() * dim];
        for (key, vector) in keys.iter().zip(vectors.chunks_exact_mut(dim)) {
            self.cut += journal.read(key, vector).map_err(Error::scratch)?;
        }
        self.name_cut_texts(texts, set_of);
        // Texts that were all embedded before made no progress so far.
        report(watch, "embedding", count, count)?;
        Ok(vectors)
    }

    fn name_cut_texts(&mut self, texts: &[String], set_of: SetOf<'_>) {
        let unnamed = self.cut.min(MOST_NAMED).saturating_sub(self.cut_names.len());
        let cut = texts.iter().enumerate().filter(|(_, text)| self.embedder.cuts(text, self.role)).take(unnamed);
        let name = |(at, text): (usize, &String)| {
            let start: String = text.chars().take(QUOTED_LETTERS).chain(['…']).collect();
            set_of(at).map_or_else(|| format!("{start:?}"), |id| format!("{start:?} in the set {id:?}"))
        };
        self.cut_names.extend(cut.map(name));
    }

    fn keys(&self, texts: &[String]) -> Vec<Key> {
        let Model { checksum, pooling, token_limit, .. } = self.model();
        let seed = xxh3_64(format!("{checksum} {pooling} {token_limit:?} {:?} {}", self.role, self.dim()).as_bytes());
        texts.iter().map(|text| xxh3_128_with_seed(text.as_bytes(), seed).to_le_bytes()).collect()
    }

    /// Warns of the texts that were cut since the last call.
    #[doc(hidden)]
    pub fn finish(&mut self, watch: Watch<'_>) {
        let texts = match std::mem::take(&mut self.cut) {
            0 => return,
            1 => "1 text was".to_owned(),
            count => format!("{count} texts were"),
        };
        let limit = self.embedder.token_limit();
        let first = std::mem::take(&mut self.cut_names).join(", ");
        let advice = "split long texts to search all of them";
        warn(watch, &format!("{texts} cut at the model's limit of {limit} tokens, beginning with {first}; {advice}"));
    }
}

/// Embeds the texts a block at a time. Texts of like length go together, so that the model's batches are full.
fn embed_into(
    journal: &mut Journal,
    embedder: &Embedder,
    role: Role,
    mut texts: Vec<(Key, &String)>,
    mut on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<(), Error> {
    texts.sort_unstable_by_key(|&(key, text)| (text.len(), key));
    texts.dedup_by_key(|&mut (key, _)| key);
    let mut earlier = 0;
    for block in texts.chunks(TEXTS_PER_BLOCK) {
        let (keys, block): (Vec<_>, Vec<_>) = block.iter().copied().unzip();
        let count = block.len() as u64;
        let on_progress = |done, total| on_progress(earlier + done * count / total, texts.len() as u64);
        let embedded = embedder.embed_as(role, &block, on_progress)?;
        journal.append(&keys, &embedded.vectors, embedded.cut).map_err(Error::scratch)?;
        earlier += count;
    }
    Ok(())
}
