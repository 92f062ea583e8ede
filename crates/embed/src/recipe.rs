//! What sentence-transformers does around a model's network, as `modules.json` and the files that it names say.

use serde_json::Value;

use crate::{Error, Pooling, Role, dense::Dense, options::Rules, pooling::pool};

const MODULES: &str = "modules.json";
pub(crate) const PROMPTS: &str = "config_sentence_transformers.json";
pub(crate) const TRANSFORMER_CONFIG: &str = "sentence_bert_config.json";
pub(crate) const TOKENIZER_CONFIG: &str = "tokenizer_config.json";
/// The similarities for which the length of a vector counts.
const LENGTH_SCORES: [&str; 4] = ["dot", "dot_product", "euclidean", "manhattan"];
/// The names of the prompt for stored texts, in the order in which sentence-transformers looks for them.
const DOCUMENT_PROMPTS: [&str; 3] = ["document", "passage", "corpus"];

/// Gives a model's file by its name, or `None` if there is no such file.
pub(crate) type Get<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, Error>;

#[derive(Default)]
pub(crate) struct Recipe {
    pub pooling: Option<Pooling>,
    pub layers: Vec<Dense>,
    /// Whether the model scales its vectors to length 1 itself, and whether it is compared by something else than cosines.
    normalizes: bool,
    keeps_length: bool,
    /// The coordinates that are kept after all else.
    truncated_dim: Option<usize>,
    /// Whether a text that is too long loses its start, and not its end.
    pub cuts_start: bool,
    lowers_case: bool,
    document_prompt: String,
    query_prompt: String,
}

impl Recipe {
    /// A model without `modules.json` gives its pooled tokens as they are.
    pub fn read(name: &str, get: Get<'_>, rules: Rules) -> Result<Self, Error> {
        let refuse = |reason: String| Error::Model { name: name.into(), reason };
        let mut this = Self::default();
        if rules == Rules::Current {
            let tokenizer = get(TOKENIZER_CONFIG)?.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
            this.cuts_start = tokenizer.is_some_and(|config| config["truncation_side"] == "left");
        }
        let Some(modules) = json(name, get, MODULES)? else { return Ok(this) };
        let modules = modules.as_array().ok_or_else(|| refuse(format!("its {MODULES} is not a list")))?;
        let mut pools_prompt = true;
        let keeps_tokens = keeps_tokens(modules);
        this.pooling = keeps_tokens.then_some(Pooling::Tokens);
        for (at, module) in modules.iter().enumerate() {
            let class = module["type"].as_str().unwrap_or_default();
            let folder = module["path"].as_str().unwrap_or_default();
            let is_plain_folder = folder.chars().all(|it| it.is_ascii_alphanumeric() || "_-".contains(it));
            let is_known =
                class.starts_with("sentence_transformers.") || (keeps_tokens && class.starts_with("pylate."));
            let kind = class.rsplit('.').next().filter(|_| is_known);
            let mut config = || json(name, get, &format!("{folder}/config.json")).map(Option::unwrap_or_default);
            match (kind.filter(|_| is_plain_folder), at) {
                (Some("Transformer"), 0) => {}
                (Some("Pooling"), 1) => {
                    let config = config()?;
                    pools_prompt = config["include_prompt"] != false;
                    this.pooling = pooling(&config).map_err(refuse)?;
                }
                (Some("Dense"), 1..) => {
                    let config = config()?;
                    let weights = get(&format!("{folder}/model.safetensors"))?;
                    let takes = if keeps_tokens { "token_embeddings" } else { "sentence_embedding" };
                    let layer = Dense::new(&config, weights.as_deref(), takes, rules);
                    this.layers.push(layer.map_err(|reason| refuse(format!("its layer {folder} {reason}")))?);
                }
                (Some("Normalize"), 2..) if at + 1 == modules.len() => this.normalizes = true,
                _ => {
                    return Err(refuse(format!(
                        "its {MODULES} has the step {class:?}, which flyset does not run there"
                    )));
                }
            }
        }
        this.lowers_case = json(name, get, TRANSFORMER_CONFIG)?.is_some_and(|config| config["do_lower_case"] == true);
        let config = json(name, get, PROMPTS)?.unwrap_or_default();
        let prompt = |names: &[&str]| {
            let names = names.iter().copied().chain(config["default_prompt_name"].as_str());
            let mut prompts = names.filter_map(|name| config["prompts"][name].as_str());
            prompts.find(|prompt| rules == Rules::Current || !prompt.is_empty()).unwrap_or_default().to_owned()
        };
        this.document_prompt = prompt(&DOCUMENT_PROMPTS);
        this.query_prompt = prompt(&["query"]);
        if rules == Rules::Current {
            this.truncated_dim = config["truncate_dim"].as_u64().filter(|&dim| dim > 0).map(|dim| dim as usize);
            let is_unit = this.normalizes && this.truncated_dim.is_none();
            this.keeps_length = !is_unit && LENGTH_SCORES.iter().any(|score| config["similarity_fn_name"] == *score);
        }
        if !pools_prompt && this.has_prompts() {
            return Err(refuse("its pooling leaves out the prompt, which flyset cannot do".into()));
        }
        Ok(this)
    }

    /// `text` as the tokenizer gets it.
    pub fn prepare(&self, text: &str, role: Role) -> String {
        let prompt = if role == Role::Query { &self.query_prompt } else { &self.document_prompt };
        let text = format!("{prompt}{text}");
        if self.lowers_case { text.to_lowercase() } else { text }
    }

    /// The vectors of those of so many tokens that are `kept`.
    pub fn finish_tokens(&self, states: &[f32], count: usize, kept: &[usize]) -> Result<Vec<f32>, String> {
        let projected = self.layers.iter().try_fold(states.to_vec(), |states, layer| layer.apply(&states, count))?;
        let dim = projected.len() / count;
        let kept_dim = self.truncated_dim.unwrap_or(dim).min(dim);
        Ok(kept.iter().flat_map(|token| to_unit_length(projected[token * dim..][..kept_dim].to_vec())).collect())
    }

    /// The one vector of so many tokens.
    pub fn finish(&self, states: &[f32], count: usize, pooling: Pooling) -> Result<Vec<f32>, String> {
        let pooled = pool(states, states.len() / count, pooling);
        let mut vector = self.layers.iter().try_fold(pooled, |vector, layer| layer.apply(&vector, 1))?;
        if self.normalizes && self.keeps_length {
            vector = to_unit_length(vector);
        }
        vector.truncate(self.truncated_dim.unwrap_or(vector.len()));
        Ok(if self.keeps_length { vector } else { to_unit_length(vector) })
    }

    /// Tells it from another. It is empty if nothing but the pooling is done.
    pub fn checksum(&self) -> String {
        let has_later_settings = self.keeps_length || self.truncated_dim.is_some() || self.cuts_start;
        if self.layers.is_empty() && !self.lowers_case && !self.has_prompts() && !has_later_settings {
            return String::new();
        }
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(format!("{}\0{}\0{}", self.lowers_case, self.document_prompt, self.query_prompt).as_bytes());
        self.layers.iter().for_each(|layer| layer.add_to(&mut checksum));
        if has_later_settings {
            checksum.update(format!("{} {:?} {}", self.keeps_length, self.truncated_dim, self.cuts_start).as_bytes());
        }
        format!("{:08x}", checksum.finalize())
    }

    fn has_prompts(&self) -> bool {
        !(self.document_prompt.is_empty() && self.query_prompt.is_empty())
    }
}

/// PyLate's layout has a Dense where a sentence model has its pooling.
fn keeps_tokens(modules: &[Value]) -> bool {
    modules.get(1).and_then(|module| module["type"].as_str()).is_some_and(|class| class.ends_with(".Dense"))
}

pub(crate) fn to_unit_length(vector: Vec<f32>) -> Vec<f32> {
    let length = vector.iter().map(|value| value * value).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
    vector.into_iter().map(|value| value / length).collect()
}

pub(crate) fn json(name: &str, get: Get<'_>, file: &str) -> Result<Option<Value>, Error> {
    let invalid = |_| Error::Model { name: name.into(), reason: format!("its {file} is not valid JSON") };
    get(file)?.map(|bytes| serde_json::from_slice(&bytes).map_err(invalid)).transpose()
}

/// Gives `None` if `config` does not say.
fn pooling(config: &Value) -> Result<Option<Pooling>, String> {
    let flags = config.as_object().into_iter().flatten().filter(|(_, is_set)| **is_set == true);
    let mut modes: Vec<&str> = flags.filter_map(|(key, _)| key.strip_prefix("pooling_mode_")).collect();
    let named = config["pooling_mode"].as_array().map_or(std::slice::from_ref(&config["pooling_mode"]), Vec::as_slice);
    modes.extend(named.iter().filter_map(Value::as_str));
    match modes[..] {
        [] => Ok(None),
        ["mean_tokens" | "mean"] => Ok(Some(Pooling::Mean)),
        ["cls_token" | "cls"] => Ok(Some(Pooling::Cls)),
        ["lasttoken"] => Ok(Some(Pooling::Last)),
        _ => Err(format!("it pools by {}, but flyset only by mean, cls or last", modes.join(" and "))),
    }
}
