//! A model's files, in memory.

use std::{fs, io::ErrorKind, path::Path};

use flyset_transformer::{ImageTransformer, TextTransformer};
use serde_json::Value;

use crate::{
    DEFAULT_MODEL, Error, ModelOptions, Pooling,
    colbert::{Layout, Settings},
    default_model,
    image_input::{ImageInput, PREPROCESSOR},
    options::Rules,
    recipe::{Get, Recipe, TOKENIZER_CONFIG, TRANSFORMER_CONFIG, json},
};

/// That of BERT, for a model that states none.
const USUAL_LIMIT: u64 = 512;
pub(crate) const NETWORK: [&str; 2] = ["onnx/model.onnx", "model.onnx"];
const WEIGHTS: &str = "model.safetensors";
const TOKENIZER: &str = "tokenizer.json";
const NETWORK_CONFIG: &str = "config.json";
/// Outside these a number means that there is no limit.
const LIKELY_LIMITS: std::ops::RangeInclusive<u64> = 8..=1 << 17;
/// These networks count positions from 2, and so have room for two tokens fewer.
const OFFSET_NETWORKS: [&str; 4] = ["roberta", "xlm-roberta", "camembert", "mpnet"];
const POSITION_OFFSET: u64 = 2;

pub(crate) struct Files {
    pub network: NetworkFile,
    pub input: InputFiles,
    pub recipe: Recipe,
    pub checksum: String,
    /// The tokens at which a text is cut.
    pub limit: usize,
}

pub(crate) enum NetworkFile {
    Onnx(Vec<u8>),
    Safetensors { config: Value, weights: Vec<u8> },
}

pub(crate) enum InputFiles {
    Text { tokenizer: Vec<u8>, colbert: Option<Box<Settings>> },
    Image(ImageInput),
}

impl Files {
    /// The small files come first, so that a model that cannot be run is refused before its weights are fetched.
    pub fn collect(options: &ModelOptions, get: Get<'_>) -> Result<Self, Error> {
        let name = &options.name;
        if !options.follows_modules || name == DEFAULT_MODEL {
            return Self::of_sentence_model(options, get, None);
        }
        let config = get(NETWORK_CONFIG)?.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
        let config = config.unwrap_or_default();
        if ImageTransformer::ARCHITECTURES.iter().any(|kind| config["model_type"] == *kind) {
            return Self::of_image_model(name, get, config);
        }
        let may_keep_tokens = options.pooling.is_none_or(|pooling| pooling == Pooling::Tokens);
        if options.recorded.is_none() || may_keep_tokens {
            let recipe = Recipe::read(name, get, Rules::Current)?;
            match recipe.pooling {
                Some(Pooling::Tokens) => return Self::of_colbert(name, get, config, recipe, Layout::PyLate),
                None if may_keep_tokens && config["architectures"][0] == "HF_ColBERT" => {
                    return Self::of_colbert(name, get, config, recipe, Layout::Stanford);
                }
                _ => {}
            }
        }
        Self::of_sentence_model(options, get, Some(config))
    }

    fn of_image_model(name: &str, get: Get<'_>, config: Value) -> Result<Self, Error> {
        let preprocessor =
            json(name, get, PREPROCESSOR)?.ok_or(Error::Missing { name: name.into(), file: PREPROCESSOR })?;
        let input = ImageInput::new(&preprocessor).map_err(|reason| Error::model(name, reason))?;
        let weights = required(name, get, WEIGHTS)?;
        let mut recipe = Recipe::default();
        recipe.pooling = Some(Pooling::Cls);
        let checksum = format!("{:08x}{}", crc32fast::hash(&weights), input.checksum());
        let network = NetworkFile::Safetensors { config, weights };
        Ok(Self { network, input: InputFiles::Image(input), recipe, checksum, limit: 0 })
    }

    /// An ONNX export is never used, as it may have the projection or not.
    fn of_colbert(name: &str, get: Get<'_>, config: Value, mut recipe: Recipe, layout: Layout) -> Result<Self, Error> {
        require_known(name, &config)?;
        let settings = Settings::read(name, get, layout)?;
        let tokenizer = required(name, get, TOKENIZER)?;
        let weights = required(name, get, WEIGHTS)?;
        recipe.pooling = Some(Pooling::Tokens);
        Ok(Self {
            checksum: checksum_of(&weights, &tokenizer) + &recipe.checksum() + &settings.checksum(),
            limit: settings.document_len,
            network: NetworkFile::Safetensors { config, weights },
            input: InputFiles::Text { tokenizer, colbert: Some(settings.into()) },
            recipe,
        })
    }

    /// Without `config` it is an ONNX model whose other modules are not followed. An ONNX file comes first in any case, since
    /// indexes have recorded its checksum.
    fn of_sentence_model(options: &ModelOptions, get: Get<'_>, config: Option<Value>) -> Result<Self, Error> {
        let name = &options.name;
        let has_recipe = config.is_some();
        let tokenizer = get(TOKENIZER)?;
        let onnx =
            NETWORK.into_iter().filter(|_| tokenizer.is_some()).find_map(|file| get(file).transpose()).transpose()?;
        if let Some(config) = config.as_ref().filter(|config| onnx.is_none() && !config.is_null()) {
            require_known(name, config)?;
        }
        let tokenizer = tokenizer.ok_or(Error::Missing { name: name.into(), file: TOKENIZER })?;
        let network = match (onnx, config.filter(|config| !config.is_null())) {
            (Some(bytes), _) => NetworkFile::Onnx(bytes),
            (None, Some(config)) => NetworkFile::Safetensors { config, weights: required(name, get, WEIGHTS)? },
            (None, None) => return Err(Error::Missing { name: name.into(), file: NETWORK[0] }),
        };
        let (NetworkFile::Onnx(bytes) | NetworkFile::Safetensors { weights: bytes, .. }) = &network;
        let of_files = checksum_of(bytes, &tokenizer);
        let is_default = of_files == default_model::CHECKSUM;
        let mut settings = |rules| -> Result<(Recipe, (String, usize)), Error> {
            let recipe = if has_recipe { Recipe::read(name, get, rules)? } else { Recipe::default() };
            // The first release gave the default model its own limit, whatever a file said.
            let limit = if is_default && !has_recipe {
                default_model::TOKEN_LIMIT
            } else {
                token_limit(get, is_default, rules)?
            };
            let checksum = of_files.clone() + &recipe.checksum();
            Ok((recipe, (checksum, limit as usize)))
        };
        let earlier = (options.recorded.is_some() || !options.follows_modules)
            .then(|| settings(Rules::Earlier))
            .and_then(Result::ok);
        let earlier = earlier.filter(|(_, record)| options.recorded.as_ref().is_none_or(|recorded| recorded == record));
        let (recipe, (checksum, limit)) = earlier.map_or_else(|| settings(Rules::Current), Ok)?;
        Ok(Self { network, input: InputFiles::Text { tokenizer, colbert: None }, recipe, checksum, limit })
    }

    pub fn read(options: &ModelOptions, folder: &Path) -> Result<Self, Error> {
        Self::collect(options, &mut |file| match fs::read(folder.join(file)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(Error::io(folder.join(file))),
        })
    }

    pub fn is_default(&self) -> bool {
        self.checksum.starts_with(default_model::CHECKSUM)
    }
}

fn required(name: &str, get: Get<'_>, file: &'static str) -> Result<Vec<u8>, Error> {
    get(file)?.ok_or(Error::Missing { name: name.into(), file })
}

fn checksum_of(network: &[u8], tokenizer: &[u8]) -> String {
    format!("{:08x}{:08x}", crc32fast::hash(network), crc32fast::hash(tokenizer))
}

fn require_known(name: &str, config: &Value) -> Result<(), Error> {
    let kind = config["model_type"].as_str().unwrap_or("unnamed");
    if TextTransformer::ARCHITECTURES.contains(&kind) {
        return Ok(());
    }
    let known = [TextTransformer::ARCHITECTURES, ImageTransformer::ARCHITECTURES].concat().join(", ");
    Err(Error::model(name, format!("its architecture is {kind}, but from safetensors flyset runs only {known}")))
}

/// What sentence-transformers states, or else the least that the tokenizer and the network allow.
fn token_limit(get: Get<'_>, is_default: bool, rules: Rules) -> Result<u64, Error> {
    let mut config = |file| -> Result<Value, Error> {
        Ok(get(file)?.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default())
    };
    let likely = |limit: &Value| limit.as_u64().filter(|limit| LIKELY_LIMITS.contains(limit));
    let stated = likely(&config(TRANSFORMER_CONFIG)?["max_seq_length"]);
    if let Some(limit) = stated.or(is_default.then_some(default_model::TOKEN_LIMIT)) {
        return Ok(limit);
    }
    let of_tokenizer = likely(&config(TOKENIZER_CONFIG)?["model_max_length"]);
    let network = if rules == Rules::Current { config(NETWORK_CONFIG)? } else { Value::Null };
    let offset = if OFFSET_NETWORKS.iter().any(|kind| network["model_type"] == *kind) { POSITION_OFFSET } else { 0 };
    let of_network = likely(&network["max_position_embeddings"]).map(|positions| positions - offset);
    Ok(of_tokenizer.into_iter().chain(of_network).min().unwrap_or(USUAL_LIMIT))
}
