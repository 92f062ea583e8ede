use std::{collections::HashMap, fmt, ops::ControlFlow, path::Path};

use rayon::prelude::*;
use tokenizers::{Tokenizer, TruncationParams};

use crate::{DEFAULT_MODEL, Error, ModelOptions, Pooling, batches, files::Files, hub, network::Network};

/// A loaded model. Any number of threads may use it at once.
pub struct Embedder {
    name: String,
    checksum: String,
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
        let (name, pooling) = (&options.name, options.pooling);
        if Path::new(name).is_dir() {
            let folder = std::path::absolute(name).map_err(Error::io(name))?;
            return Self::new(&folder.to_string_lossy(), &Files::read(name, &folder)?, pooling);
        }
        if !hub::is_name(name) {
            return Err(Error::Name { name: name.clone() });
        }
        let pooling = pooling.or((name == DEFAULT_MODEL).then_some(Pooling::Mean));
        let cached = options.cache.join("models").join(name);
        match (pooling, cached.is_dir()) {
            (None, _) => Err(Error::NoPooling { name: name.clone() }),
            (_, true) => {
                Files::read(name, &cached).and_then(|files| Self::new(name, &files, pooling)).map_err(|error| {
                    let error = std::io::Error::other(format!("{error}; delete this folder to fetch it again"));
                    Error::Io { path: cached, error }
                })
            }
            _ if options.is_offline => Err(Error::Offline { name: name.clone(), cache: options.cache.clone() }),
            _ => {
                let files = hub::fetch(options, &mut on_progress)?;
                let embedder = Self::new(name, &files, pooling)?;
                files.save(&cached).map(|()| embedder)
            }
        }
    }

    fn new(name: &str, files: &Files, pooling: Option<Pooling>) -> Result<Self, Error> {
        let pooling = pooling.or(files.is_default().then_some(Pooling::Mean));
        let pooling = pooling.ok_or_else(|| Error::NoPooling { name: name.into() })?;
        let fail = |reason| Error::Model { name: name.into(), reason };
        let bad_tokenizer = |error| fail(format!("its tokenizer.json is not valid ({error})"));
        let mut tokenizer = Tokenizer::from_bytes(&files.tokenizer).map_err(bad_tokenizer)?;
        let truncation = TruncationParams { max_length: files.limit, ..Default::default() };
        tokenizer.with_padding(None).with_truncation(Some(truncation)).map_err(bad_tokenizer)?;
        let network = Network::load(files.network.clone(), pooling).map_err(fail)?;
        let embedder = Self { name: name.into(), checksum: files.checksum.clone(), tokenizer, network, dim: 0 };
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

    /// Tells its weights and tokenizer from those of another model, wherever they are kept.
    pub fn checksum(&self) -> &str {
        &self.checksum
    }

    /// The coordinates in a vector.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// A vector of length 1 for each text, end to end. A repeated text is embedded once.
    pub fn embed(&self, texts: &[impl AsRef<str>]) -> Result<Vec<f32>, Error> {
        self.embed_with(texts, |_, _| ControlFlow::Continue(()))
    }

    /// As [`embed`](Self::embed). `on_progress` gets the distinct texts that are done and due, and may break to cancel.
    pub fn embed_with(
        &self,
        texts: &[impl AsRef<str>],
        mut on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Vec<f32>, Error> {
        let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
        for text in texts.iter().map(AsRef::as_ref) {
            numbers.entry(text).or_insert_with(|| {
                distinct.push(text);
                distinct.len() - 1
            });
        }
        let vectors =
            self.tokenize(&distinct).and_then(|tokens| batches::run(&self.network, &tokens, &mut on_progress));
        let vectors =
            vectors.map_err(|reason| Error::Model { name: self.name.clone(), reason })?.ok_or(Error::Cancelled)?;
        Ok(texts.iter().flat_map(|text| &vectors[numbers[text.as_ref()]]).copied().collect())
    }

    fn tokenize(&self, texts: &[&str]) -> Result<Vec<Vec<u32>>, String> {
        let tokenize = |text: &&str| match self.tokenizer.encode_fast(*text, true) {
            Ok(tokens) if tokens.is_empty() => Err(format!("it finds no tokens in {text:?}")),
            tokens => tokens.map(|tokens| tokens.get_ids().to_vec()).map_err(|error| error.to_string()),
        };
        texts.par_iter().map(tokenize).collect()
    }
}

impl fmt::Debug for Embedder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Embedder").field("name", &self.name).field("dim", &self.dim).finish_non_exhaustive()
    }
}
