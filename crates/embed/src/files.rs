//! A model's files, in memory.

use std::{fs, io::ErrorKind, path::Path};

use serde_json::Value;

use crate::{
    DEFAULT_MODEL, Error, ModelOptions,
    options::Rules,
    recipe::{Get, Recipe, TOKENIZER_CONFIG, TRANSFORMER_CONFIG},
};

/// That of the default model, by which a copy of it is known.
const DEFAULT_CHECKSUM: &str = "d89d07a7c3f77764";
/// The default export lacks the file in which the original says this.
const DEFAULT_MODEL_LIMIT: u64 = 256;
/// That of BERT, for a model that states none.
const USUAL_LIMIT: u64 = 512;
pub(crate) const NETWORK: [&str; 2] = ["onnx/model.onnx", "model.onnx"];
const TOKENIZER: &str = "tokenizer.json";
const NETWORK_CONFIG: &str = "config.json";
/// Outside these a number means that there is no limit.
const LIKELY_LIMITS: std::ops::RangeInclusive<u64> = 8..=1 << 17;
/// These networks count positions from 2, and so have room for two tokens fewer.
const OFFSET_NETWORKS: [&str; 4] = ["roberta", "xlm-roberta", "camembert", "mpnet"];
const POSITION_OFFSET: u64 = 2;

pub(crate) struct Files {
    pub network: Vec<u8>,
    pub tokenizer: Vec<u8>,
    pub recipe: Recipe,
    pub checksum: String,
    /// The tokens at which a text is cut.
    pub limit: usize,
}

impl Files {
    /// The small files come first, so that a model that cannot be run is refused before its weights are fetched.
    pub fn collect(options: &ModelOptions, get: Get<'_>) -> Result<Self, Error> {
        let name = &options.name;
        let has_recipe = options.follows_modules && name != DEFAULT_MODEL;
        let read_recipe =
            |get: Get<'_>, rules| if has_recipe { Recipe::read(name, get, rules) } else { Ok(Recipe::default()) };
        if options.recorded.is_none() {
            read_recipe(get, Rules::Current)?;
        }
        let missing = |file| Error::Missing { name: name.into(), file };
        let tokenizer = get(TOKENIZER)?.ok_or_else(|| missing(TOKENIZER))?;
        let network =
            NETWORK.into_iter().find_map(|file| get(file).transpose()).ok_or_else(|| missing(NETWORK[0]))??;
        let of_files = format!("{:08x}{:08x}", crc32fast::hash(&network), crc32fast::hash(&tokenizer));
        let is_default = of_files == DEFAULT_CHECKSUM;
        let mut settings = |rules| -> Result<(Recipe, (String, usize)), Error> {
            let recipe = read_recipe(get, rules)?;
            // The first release gave the default model its own limit, whatever a file said.
            let limit =
                if is_default && !has_recipe { DEFAULT_MODEL_LIMIT } else { token_limit(get, is_default, rules)? };
            let checksum = of_files.clone() + &recipe.checksum();
            Ok((recipe, (checksum, limit as usize)))
        };
        let earlier = (options.recorded.is_some() || !options.follows_modules)
            .then(|| settings(Rules::Earlier))
            .and_then(Result::ok);
        let earlier = earlier.filter(|(_, record)| options.recorded.as_ref().is_none_or(|recorded| recorded == record));
        let (recipe, (checksum, limit)) = earlier.map_or_else(|| settings(Rules::Current), Ok)?;
        Ok(Self { network, tokenizer, recipe, checksum, limit })
    }

    pub fn read(options: &ModelOptions, folder: &Path) -> Result<Self, Error> {
        Self::collect(options, &mut |file| match fs::read(folder.join(file)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(Error::io(folder.join(file))),
        })
    }

    pub fn is_default(&self) -> bool {
        self.checksum.starts_with(DEFAULT_CHECKSUM)
    }
}

/// What sentence-transformers states, or else the least that the tokenizer and the network allow.
fn token_limit(get: Get<'_>, is_default: bool, rules: Rules) -> Result<u64, Error> {
    let mut config = |file| -> Result<Value, Error> {
        Ok(get(file)?.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default())
    };
    let likely = |limit: &Value| limit.as_u64().filter(|limit| LIKELY_LIMITS.contains(limit));
    let stated = likely(&config(TRANSFORMER_CONFIG)?["max_seq_length"]);
    if let Some(limit) = stated.or(is_default.then_some(DEFAULT_MODEL_LIMIT)) {
        return Ok(limit);
    }
    let of_tokenizer = likely(&config(TOKENIZER_CONFIG)?["model_max_length"]);
    let network = if rules == Rules::Current { config(NETWORK_CONFIG)? } else { Value::Null };
    let offset = if OFFSET_NETWORKS.iter().any(|kind| network["model_type"] == *kind) { POSITION_OFFSET } else { 0 };
    let of_network = likely(&network["max_position_embeddings"]).map(|positions| positions - offset);
    Ok(of_tokenizer.into_iter().chain(of_network).min().unwrap_or(USUAL_LIMIT))
}
