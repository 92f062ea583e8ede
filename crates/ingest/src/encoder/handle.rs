//! The model that goes with an index.

use std::{path::Path, sync::Arc};

use flyset::{Index, Model, Provenance, Storage};
use flyset_documents::Markup;
use flyset_embed::{DEFAULT_IMAGE_MODEL, DEFAULT_MODEL, Embedder, ModelOptions, Pooling, Role};
use flyset_formats::{Medium, Metadata, Setting};

use super::{cut_texts::CutTexts, loaded, stored::Stored};
use crate::{
    Error, Watch,
    journal::Journal,
    medium::{self, CHECKSUM, PASSAGE, TOKENS},
    metadata,
    model::{ModelChoice, describe, is_same_model},
    warn,
};

/// Pieces that are embedded and saved together. It is the most work that a stop can lose: some seconds.
const TEXTS_PER_BLOCK: usize = 1000;
const SLOW_PIECES_PER_BLOCK: usize = 64;
/// A longer passage is too coarse to point at an answer, whatever a model could take.
const MOST_PASSAGE_TOKENS: usize = 512;

/// Turns texts or pictures into the vectors of an index.
pub struct Encoder {
    pub(super) embedder: Arc<Embedder>,
    /// That by which the tokens of a document are pooled.
    pub(super) pool_factor: usize,
    pub(super) journal: Option<Journal>,
    pub(super) stored: Option<Stored>,
    pub(super) role: Role,
    pub(super) cut: CutTexts,
    /// The pieces that have gone through the model, and those that were left out.
    pub(crate) embedded: u64,
    pub(crate) skipped: u64,
}

impl Encoder {
    /// Loads the model of `index`, which `choice` can only place elsewhere. For an index without sets or a model, `choice` is
    /// free.
    pub fn load(choice: &ModelChoice, index: Option<&Index>, watch: Watch<'_>) -> Result<Self, Error> {
        Self::load_or(DEFAULT_MODEL, choice, index, watch)
    }

    /// The same, and it must be a model of pictures, or else of texts. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn load_for(
        images: bool,
        choice: &ModelChoice,
        index: Option<&Index>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let this = Self::load_or(if images { DEFAULT_IMAGE_MODEL } else { DEFAULT_MODEL }, choice, index, watch)?;
        if this.embedder.takes_images() != images {
            let [own, asked] = if images { ["texts", "pictures"] } else { ["pictures", "texts"] };
            return Err(Error::input(format!("the model {} embeds {own}, and not {asked}", this.embedder.name())));
        }
        Ok(this)
    }

    fn load_or(default: &str, choice: &ModelChoice, index: Option<&Index>, watch: Watch<'_>) -> Result<Self, Error> {
        let recorded = index.and_then(Index::model);
        let name = choice.name.as_ref().or(recorded.map(|model| &model.name));
        if let (None, Some(index)) = (name, index.filter(|index| !index.is_new())) {
            return Err(Error::input(format!(
                "{} was not built from {}; if a model such as {default} made its vectors, name that with {}",
                index.dir().display(),
                if default == DEFAULT_MODEL { "text" } else { "pictures" },
                Setting::Model
            )));
        }
        let name = name.map_or(default, String::as_str);
        let pooling = choice.pooling.as_ref().or(recorded.map(|model| &model.pooling));
        let (pooling, pool_factor) = pooling.map(|text| parse_pooling(text)).transpose()?.unzip();
        // Only an index of an earlier release keeps no parts.
        let runs_graph = index.is_some_and(|index| !index.keeps_parts());
        let mut options =
            pooling.into_iter().fold(ModelOptions::new().name(name).as_graph(runs_graph), ModelOptions::pooling);
        let mut identity = None;
        if let Some(model) = recorded {
            options = options.modules(model.token_limit.is_some());
            options = model.token_limit.into_iter().fold(options, |it, limit| it.recorded(&model.checksum, limit));
            let revision = model.revision.iter().filter(|_| name == model.name);
            options = revision.fold(options, ModelOptions::revision);
            identity = model.token_limit.zip(pooling).map(|(limit, pooling)| {
                loaded::identity(name, &model.checksum, &pooling.to_string(), limit, runs_graph)
            });
        }
        let embedder = loaded::load(&options, name, identity, runs_graph, watch).map_err(|error| match error {
            flyset_embed::Error::Name { name } if choice.name.is_none() => Error::input(format!(
                "the index's model is no longer at {name}; say where it is with {}",
                Setting::Model
            )),
            _ => error.into(),
        })?;
        if let Some(own) = embedder.own_pooling().filter(|&own| own != embedder.pooling() && recorded.is_none()) {
            warn(watch, &format!("the model's files say {own} pooling; leave out {} to follow them", Setting::Pooling));
        }
        let mut this = Self::new(embedder, pool_factor.unwrap_or(1), Role::Document);
        let has_floats = |index: &&Index| recorded.is_some() && matches!(index.storage(), Storage::F32 | Storage::F16);
        this.stored = index.filter(has_floats).map(|index| Stored::new(index.clone(), this.identified_by()));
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
        let Some(journal) = Journal::beside(dir, self.block_len()) else { return self.remembering(scratch) };
        if let Some(path) = journal.path().filter(|_| journal.len() > 0) {
            let (count, path) = (journal.len(), path.display());
            warn(watch, &format!("an earlier run did not finish; its {count} embeddings in {path} are used again"));
        }
        Ok(self.with_journal(journal))
    }

    fn new(embedder: Arc<Embedder>, pool_factor: usize, role: Role) -> Self {
        Self {
            embedder,
            pool_factor,
            journal: None,
            stored: None,
            role,
            cut: CutTexts::default(),
            embedded: 0,
            skipped: 0,
        }
    }

    fn with_journal(&self, journal: Journal) -> Self {
        let new = Self::new(self.embedder.clone(), self.pool_factor, self.role);
        Self { stored: self.stored.clone(), journal: Some(journal), ..new }
    }

    /// The same for queries, which a model may treat in another way.
    #[doc(hidden)]
    #[must_use]
    pub fn for_queries(&self) -> Self {
        Self::new(self.embedder.clone(), self.pool_factor, Role::Query)
    }

    /// What an index records of it.
    pub fn model(&self) -> Model {
        let pooling = match self.pool_factor {
            1 => self.embedder.pooling().to_string(),
            factor => format!("{TOKENS}/{factor}"),
        };
        let mut model = Model::new(self.embedder.name(), pooling, self.embedder.checksum());
        model.token_limit = Some(self.embedder.token_limit());
        model.revision = self.embedder.revision().map(String::from);
        model
    }

    /// All that an index records of sets that it embedded from memory. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn provenance(&self) -> Provenance {
        let mut metadata = Metadata::default();
        if self.embedder.takes_images() {
            medium::record(Medium::Images, &mut metadata.reading);
        }
        metadata::provenance(&metadata, Some(self.model()))
    }

    /// The coordinates in a vector.
    pub fn dim(&self) -> usize {
        self.embedder.dim()
    }

    /// Warns of the texts that were cut since the last call.
    #[doc(hidden)]
    pub fn finish(&mut self, watch: Watch<'_>) {
        self.cut.report(self.embedder.token_limit_as(self.role), watch);
    }

    /// The pieces that are worth embedding together. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn chunk_len(&self) -> usize {
        // With so many, each length of text fills its batches.
        const BLOCKS_PER_CHUNK: usize = 8;
        BLOCKS_PER_CHUNK * self.block_len()
    }

    pub(super) fn block_len(&self) -> usize {
        if self.has_tokens() || self.embedder.takes_images() { SLOW_PIECES_PER_BLOCK } else { TEXTS_PER_BLOCK }
    }

    pub(super) fn has_tokens(&self) -> bool {
        self.embedder.pooling() == Pooling::Tokens
    }

    /// The attribute that it gives stored sets, if the texts of their rows do not tell their pieces apart.
    pub(crate) fn identified_by(&self) -> Option<&'static str> {
        let name = if self.embedder.takes_images() { Some(CHECKSUM) } else { self.has_tokens().then_some(PASSAGE) };
        name.filter(|_| self.role == Role::Document)
    }

    /// Gives the passages of a document whose name has this ending, each with its line and its heading.
    pub(crate) fn splitter(&self) -> impl Fn(&str, &str) -> Vec<(String, usize, Option<String>)> + Sync + use<> {
        let (embedder, role) = (self.embedder.clone(), self.role);
        move |document, ending| {
            let markup = Markup::of_ending(ending).unwrap_or(Markup::Plain);
            let limit = embedder.token_limit_as(role).min(MOST_PASSAGE_TOKENS);
            let passages = flyset_documents::split(document, markup, limit, &|text| embedder.count_tokens(text, role));
            passages.into_iter().map(|passage| (passage.text, passage.line, passage.heading)).collect()
        }
    }
}

/// Such as `mean`, or `tokens/2` for tokens that are pooled by that factor.
fn parse_pooling(text: &str) -> Result<(Pooling, usize), Error> {
    let Some((TOKENS, factor)) = text.split_once('/') else { return Ok((text.parse()?, 1)) };
    let parsed = factor.parse().ok().filter(|&factor| factor > 0).map(|factor| (Pooling::Tokens, factor));
    parsed.ok_or_else(|| Error::input(format!("the factor for pooling tokens is {factor}, but must be 1 or more")))
}
