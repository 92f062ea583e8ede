use std::{collections::HashMap, fmt, ops::ControlFlow, path::Path};

use rayon::prelude::*;
use tokenizers::{Tokenizer, TruncationDirection, TruncationParams};

use crate::{
    DEFAULT_MODEL, Error, ModelOptions, Pooling, Role, batches, cache, connection::is_revision, files::Files, hub,
    network::Network, recipe::Recipe,
};

/// What some texts became.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embedded {
    /// A vector for each text, end to end.
    pub vectors: Vec<f32>,
    /// The distinct texts that were longer than the model's limit, and of which only a part counts.
    pub cut: usize,
}

/// A loaded model. Any number of threads may use it at once.
pub struct Embedder {
    name: String,
    checksum: String,
    revision: Option<String>,
    token_limit: usize,
    recipe: Recipe,
    tokenizer: Tokenizer,
    network: Network,
    dim: usize,
}

impl Embedder {
    /// Loads a model from its folder or the cache, or else fetches it.
    pub fn load(options: &ModelOptions) -> Result<Self, Error> {
        Self::load_with(options, |_, _| ControlFlow::Continue(()))
    }

    /// As [`load`](Self::load). While it fetches, `on_progress` gets the bytes of a file that have come and that are
    /// due, or 0 if that is not known, and may break to cancel.
    pub fn load_with(
        options: &ModelOptions,
        mut on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let name = &options.name;
        if Path::new(name).is_dir() {
            let folder = std::path::absolute(name).map_err(Error::io(name))?;
            let embedder = Self::new(options, Files::read(options, &folder)?, None)?;
            return Ok(Self { name: folder.to_string_lossy().into(), ..embedder });
        }
        if !hub::is_name(name) || !options.revision.as_deref().is_none_or(is_revision) {
            return Err(Error::Name { name: name.clone() });
        }
        if let Some(cache::Cached { folder, revision }) = cache::find(options) {
            let loaded = Files::read(options, &folder).and_then(|files| Self::new(options, files, revision));
            return loaded.map_err(|error| match error {
                Error::NoPooling { .. } => error,
                _ => Error::io(folder)(std::io::Error::other(format!("{error}; delete this folder to fetch it again"))),
            });
        }
        if options.is_offline {
            return Err(Error::Offline { name: name.clone(), cache: options.cache.clone() });
        }
        let hub::Fetched { files, contents, revision } = hub::fetch(options, &mut on_progress)?;
        let embedder = Self::new(options, files, revision.clone());
        // Once the pooling is stated, it need not be fetched again.
        if matches!(embedder, Ok(_) | Err(Error::NoPooling { .. })) {
            cache::save(options, &contents, revision.as_deref())?;
        }
        embedder
    }

    fn new(options: &ModelOptions, files: Files, revision: Option<String>) -> Result<Self, Error> {
        let name = &options.name;
        let is_default = files.is_default() || name == DEFAULT_MODEL;
        let pooling = options.pooling.or(files.recipe.pooling).or(is_default.then_some(Pooling::Mean));
        let fail = |reason| Error::Model { name: name.into(), reason };
        let bad_tokenizer = |error| fail(format!("its tokenizer.json is not valid ({error})"));
        let mut tokenizer = Tokenizer::from_bytes(&files.tokenizer).map_err(bad_tokenizer)?;
        let direction = if files.recipe.cuts_start { TruncationDirection::Left } else { TruncationDirection::Right };
        let truncation = TruncationParams { max_length: files.limit, direction, ..Default::default() };
        tokenizer.with_padding(None).with_truncation(Some(truncation)).map_err(bad_tokenizer)?;
        let pooling = pooling.ok_or_else(|| Error::NoPooling { name: name.into() })?;
        let Files { network, recipe, checksum, limit: token_limit, .. } = files;
        let network = Network::load(network, pooling, recipe.clone()).map_err(fail)?;
        let embedder = Self { name: name.into(), checksum, revision, token_limit, recipe, tokenizer, network, dim: 0 };
        Ok(Self { dim: embedder.embed(&["a"])?.len(), ..embedder })
    }

    /// Its name on the hub, or the absolute path of its folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its pooling.
    pub fn pooling(&self) -> Pooling {
        self.network.pooling
    }

    /// The one that its files give, which [`ModelOptions::pooling`] may have overruled.
    #[doc(hidden)]
    pub fn own_pooling(&self) -> Option<Pooling> {
        self.recipe.pooling
    }

    /// The hub's commit that it is from, if the hub said.
    pub fn revision(&self) -> Option<&str> {
        self.revision.as_deref()
    }

    /// The tokens at which a text is cut.
    pub fn token_limit(&self) -> usize {
        self.token_limit
    }

    /// Tells its weights, tokenizer and prompts from those of another model, wherever they are kept.
    pub fn checksum(&self) -> &str {
        &self.checksum
    }

    /// The coordinates in a vector.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// A vector for each text as a document, end to end. A repeated text is embedded once.
    pub fn embed(&self, texts: &[impl AsRef<str>]) -> Result<Vec<f32>, Error> {
        self.embed_with(texts, |_, _| ControlFlow::Continue(()))
    }

    /// As [`embed`](Self::embed). `on_progress` gets the distinct texts that are done and due, and may break to cancel.
    pub fn embed_with(
        &self,
        texts: &[impl AsRef<str>],
        on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Vec<f32>, Error> {
        self.embed_as(Role::Document, texts, on_progress).map(|embedded| embedded.vectors)
    }

    /// As [`embed_with`](Self::embed_with), in either role. It also counts the texts that were cut.
    pub fn embed_as(
        &self,
        role: Role,
        texts: &[impl AsRef<str>],
        mut on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Embedded, Error> {
        let mut numbers = HashMap::new();
        let mut distinct = Vec::new();
        for text in texts.iter().map(AsRef::as_ref) {
            numbers.entry(text).or_insert_with(|| {
                distinct.push(text);
                distinct.len() - 1
            });
        }
        let fail = |reason| Error::Model { name: self.name.clone(), reason };
        let tokenized: Result<Vec<_>, _> = distinct.par_iter().map(|text| self.tokenize(text, role)).collect();
        let (tokens, were_cut): (Vec<_>, Vec<_>) = tokenized.map_err(fail)?.into_iter().unzip();
        let vectors = batches::run(&self.network, &tokens, &mut on_progress).map_err(fail)?.ok_or(Error::Cancelled)?;
        let vectors = texts.iter().flat_map(|text| &vectors[numbers[text.as_ref()]]).copied().collect();
        Ok(Embedded { vectors, cut: were_cut.into_iter().filter(|&was_cut| was_cut).count() })
    }

    /// Whether `text` is longer than the model's limit. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn cuts(&self, text: &str, role: Role) -> bool {
        self.tokenize(text, role).is_ok_and(|(_, was_cut)| was_cut)
    }

    /// Also says whether it was cut.
    fn tokenize(&self, text: &str, role: Role) -> Result<(Vec<u32>, bool), String> {
        let adds_special_tokens = true;
        let tokens = self.tokenizer.encode_fast(self.recipe.prepare(text, role), adds_special_tokens);
        match tokens.map_err(|error| error.to_string())? {
            tokens if tokens.is_empty() => Err(format!("it finds no tokens in {text:?}")),
            tokens => Ok((tokens.get_ids().to_vec(), !tokens.get_overflowing().is_empty())),
        }
    }
}

impl fmt::Debug for Embedder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Embedder").field("name", &self.name).field("dim", &self.dim).finish_non_exhaustive()
    }
}
