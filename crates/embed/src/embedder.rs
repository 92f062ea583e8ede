use std::{collections::HashMap, fmt, ops::ControlFlow, path::Path};

use flyset_transformer::{ImageTransformer, TextTransformer, Weights};
use rayon::prelude::*;

use crate::{
    DEFAULT_MODEL, Error, Item, ModelOptions, Pooling, Prepared, Role, batches, cache,
    colbert::Layout,
    connection::is_revision,
    default_model,
    dense::Dense,
    files::{Files, InputFiles, NetworkFile},
    hub,
    image_input::ImageInput,
    network::Network,
    onnx::Graph,
    recipe::Recipe,
    text_input::TextInput,
};

/// What some texts became.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embedded {
    /// The vectors of each text, end to end. Unless the model is ColBERT, a text has one.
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
    pooling: Pooling,
    input: Input,
    network: Network,
    dim: usize,
}

enum Input {
    Text(Box<TextInput>),
    Image(ImageInput),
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
        let fail = |reason| Error::model(name, reason);
        let Files { network, input, mut recipe, checksum, limit: token_limit } = files;
        let is_stanford = matches!(&input, InputFiles::Text { colbert: Some(it), .. } if it.layout == Layout::Stanford);
        let input = match input {
            InputFiles::Image(input) => Input::Image(input),
            InputFiles::Text { tokenizer, colbert } => {
                let trims = !matches!(network, NetworkFile::Onnx(_));
                Input::Text(TextInput::new(&tokenizer, token_limit, colbert.map(|it| *it), trims).map_err(fail)?.into())
            }
        };
        let pooling = pooling.ok_or_else(|| Error::NoPooling { name: name.into() })?;
        match (pooling == Pooling::Tokens, recipe.pooling == Some(Pooling::Tokens)) {
            (true, false) => return Err(fail("it is no ColBERT model, so its tokens cannot be kept or pooled".into())),
            (false, true) => {
                return Err(fail(format!("it keeps a vector for each token, and has no {pooling} pooling")));
            }
            _ => {}
        }
        let network = match network {
            NetworkFile::Onnx(bytes) if checksum.starts_with(default_model::CHECKSUM) && !options.runs_graph => {
                Network::Text(default_model::load(&bytes).map_err(fail)?)
            }
            NetworkFile::Onnx(bytes) => Network::Onnx(Graph::load(bytes).map_err(fail)?.into()),
            NetworkFile::Safetensors { config, weights } => {
                let layers = is_stanford.then_some(&mut recipe.layers);
                transformer(&config, &weights, &input, layers).map_err(|error| Error::model(name, error))?
            }
        };
        let this = Self { name: name.into(), checksum, revision, token_limit, recipe, pooling, input, network, dim: 0 };
        if let Network::Image(model) = &this.network {
            return Ok(Self { dim: model.dim(), ..this });
        }
        let probe = [this.prepare(Item::Text("a"), Role::Document)?];
        let dim = this.run(&probe, |_, _| ControlFlow::Continue(()))?.concat().len() / probe[0].vector_count();
        Ok(Self { dim, ..this })
    }

    /// Its name on the hub, or the absolute path of its folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its pooling.
    pub fn pooling(&self) -> Pooling {
        self.pooling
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

    /// The tokens at which a document is cut. A model of pictures has 0.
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

    /// Whether it embeds pictures, and not texts.
    pub fn takes_images(&self) -> bool {
        matches!(self.input, Input::Image(_))
    }

    /// Tokenizes a text, or decodes and resizes a picture. Whatever is wrong with an item shows here.
    pub fn prepare(&self, item: Item<'_>, role: Role) -> Result<Prepared, Error> {
        match (&self.input, item) {
            (Input::Text(input), Item::Text(text)) => {
                input.prepare(&self.recipe, text, role).map_err(|reason| Error::model(&self.name, reason))
            }
            (Input::Image(input), Item::Image(file)) => Ok(input.prepare(file)?),
            _ => Err(self.wrong_medium()),
        }
    }

    /// The vectors of each item, end to end. `on_progress` gets the items that are done and due, and may break to cancel.
    pub fn run(
        &self,
        items: &[Prepared],
        mut on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Vec<Vec<f32>>, Error> {
        if items.iter().any(|item| item.ids.is_empty() != self.takes_images()) {
            return Err(self.wrong_medium());
        }
        let finish = |item: &Prepared, states: &[f32]| match self.pooling {
            Pooling::Tokens => self.recipe.finish_tokens(states, item.ids.len(), &item.kept),
            pooling => self.recipe.finish(states, self.network.tokens(item), pooling),
        };
        let vectors = batches::run(&self.network, items, &finish, &mut on_progress);
        vectors.map_err(|reason| Error::model(&self.name, reason))?.ok_or(Error::Cancelled)
    }

    /// The tokens of `text` before any cut, with all that the model adds.
    pub fn count_tokens(&self, text: &str, role: Role) -> usize {
        if let Input::Text(input) = &self.input { input.count(&self.recipe, text, role) } else { 0 }
    }

    /// As [`token_limit`](Self::token_limit), in either role.
    pub fn token_limit_as(&self, role: Role) -> usize {
        if let Input::Text(input) = &self.input { input.limit(role) } else { 0 }
    }

    /// The vectors of each text as a document, end to end. A repeated text is embedded once.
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
        on_progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Embedded, Error> {
        let mut numbers = HashMap::new();
        let mut distinct = Vec::new();
        for text in texts.iter().map(AsRef::as_ref) {
            numbers.entry(text).or_insert_with(|| {
                distinct.push(text);
                distinct.len() - 1
            });
        }
        let prepared: Vec<Prepared> =
            distinct.par_iter().map(|text| self.prepare(Item::Text(text), role)).collect::<Result<_, _>>()?;
        let vectors = self.run(&prepared, on_progress)?;
        let vectors = texts.iter().flat_map(|text| &vectors[numbers[text.as_ref()]]).copied().collect();
        Ok(Embedded { vectors, cut: prepared.iter().filter(|text| text.was_cut()).count() })
    }

    fn wrong_medium(&self) -> Error {
        Error::Medium { name: self.name.clone(), takes: if self.takes_images() { "pictures" } else { "texts" } }
    }
}

/// If `layers` are given, the projection among the weights joins them.
fn transformer(
    config: &serde_json::Value,
    weights: &[u8],
    input: &Input,
    layers: Option<&mut Vec<Dense>>,
) -> Result<Network, flyset_transformer::Error> {
    let weights = Weights::from_safetensors(weights)?;
    if let Input::Image(input) = input {
        return Ok(Network::Image(ImageTransformer::new(config, &weights, input.size)?.into()));
    }
    let model = TextTransformer::new(config, &weights)?;
    if let Some(layers) = layers {
        layers.push(Dense::among(&weights, model.dim())?);
    }
    Ok(Network::Text(model))
}

impl fmt::Debug for Embedder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Embedder").field("name", &self.name).field("dim", &self.dim).finish_non_exhaustive()
    }
}
