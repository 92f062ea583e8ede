use std::{env, fmt, fs, path::PathBuf, str::FromStr};

use crate::Error;

/// The model of the BioVSS paper.
pub const DEFAULT_MODEL: &str = "Xenova/all-MiniLM-L6-v2";
/// The model for pictures, unless another is named.
pub const DEFAULT_IMAGE_MODEL: &str = "facebook/dinov2-small";

/// How the vectors of a text's tokens become one. A model works only with the pooling that it was trained with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pooling {
    /// The mean of all.
    Mean,
    /// The first.
    Cls,
    /// The last.
    Last,
    /// None: each token keeps its own vector, as ColBERT's do.
    Tokens,
}

const POOLINGS: [(Pooling, &str); 4] =
    [(Pooling::Mean, "mean"), (Pooling::Cls, "cls"), (Pooling::Last, "last"), (Pooling::Tokens, "tokens")];

impl fmt::Display for Pooling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(POOLINGS[*self as usize].1)
    }
}

impl FromStr for Pooling {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        POOLINGS
            .iter()
            .find(|it| it.1 == name)
            .map(|it| it.0)
            .ok_or_else(|| Error::UnknownPooling { name: name.into() })
    }
}

/// What a text is embedded as. Some models put a prompt before one kind, or another before each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// What is stored, and searched.
    Document,
    /// What is searched for.
    Query,
}

/// Which of a model's settings are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rules {
    Current,
    /// Those that release 0.2.0 knew, for an index that it built.
    Earlier,
}

/// It is never printed.
#[derive(Clone)]
pub(crate) struct Token(pub Option<String>);

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "hidden" } else { "none" })
    }
}

/// From where the hub's own client takes it: the environment, or else the saved login.
fn usual_token() -> Option<String> {
    if is_set("HF_HUB_DISABLE_IMPLICIT_TOKEN") {
        return None;
    }
    let caches = || path_variable("XDG_CACHE_HOME").or_else(|| Some(dirs::home_dir()?.join(".cache")));
    let home = || path_variable("HF_HOME").or_else(|| Some(caches()?.join("huggingface")));
    let path = || path_variable("HF_TOKEN_PATH").or_else(|| Some(home()?.join("token")));
    let saved = || fs::read_to_string(path()?).ok();
    let token = variable("HF_TOKEN").or_else(|| variable("HUGGING_FACE_HUB_TOKEN")).or_else(saved)?;
    Some(token.trim().to_owned()).filter(|token| !token.is_empty())
}

/// As that client expands it: with the home folder for a first `~`, and their values for `$NAME` and `${NAME}`.
fn path_variable(name: &str) -> Option<PathBuf> {
    let text = variable(name)?;
    let expanded =
        shellexpand::full_with_context_no_errors(&text, || dirs::home_dir()?.to_str().map(String::from), variable);
    Some(expanded.as_ref().into())
}

fn is_set(name: &str) -> bool {
    variable(name).is_some_and(|it| ["1", "true", "yes", "on"].contains(&&*it.to_lowercase()))
}

/// Which model to load, and where from.
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelOptions {
    pub(crate) name: String,
    pub(crate) pooling: Option<Pooling>,
    pub(crate) cache: PathBuf,
    pub(crate) endpoint: String,
    pub(crate) is_offline: bool,
    pub(crate) token: Token,
    pub(crate) revision: Option<String>,
    pub(crate) follows_modules: bool,
    pub(crate) runs_graph: bool,
    /// The checksum and the token limit that an index has recorded.
    pub(crate) recorded: Option<(String, usize)>,
}

pub(crate) fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

impl Default for ModelOptions {
    fn default() -> Self {
        let usual_cache = || dirs::cache_dir().unwrap_or_else(|| ".cache".into()).join("flyset");
        Self {
            name: DEFAULT_MODEL.into(),
            pooling: None,
            cache: variable("FLYSET_CACHE").map_or_else(usual_cache, PathBuf::from),
            endpoint: variable("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".into()),
            is_offline: is_set(if variable("HF_HUB_OFFLINE").is_some() {
                "HF_HUB_OFFLINE"
            } else {
                "TRANSFORMERS_OFFLINE"
            }),
            token: Token(usual_token()),
            revision: None,
            follows_modules: true,
            runs_graph: false,
            recorded: None,
        }
    }
}

impl ModelOptions {
    /// The default model, with the cache and the hub that the environment names.
    pub fn new() -> Self {
        Self::default()
    }

    /// A folder, or else a name on the hub.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// In place of the one that the model's files give. A model without those needs it, unless it is the default.
    pub fn pooling(self, pooling: Pooling) -> Self {
        Self { pooling: Some(pooling), ..self }
    }

    /// The folder that keeps fetched models.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: folder.into(), ..self }
    }

    /// The commit to fetch. The default is the one in the cache, or else the hub's latest.
    pub fn revision(self, commit: impl Into<String>) -> Self {
        Self { revision: Some(commit.into()), ..self }
    }

    /// Whether to do all that `modules.json` says, as is the default. Without, the result is the pooled tokens, which
    /// suits only vectors that were made so before.
    #[doc(hidden)]
    pub fn modules(self, follows_modules: bool) -> Self {
        Self { follows_modules, ..self }
    }

    /// Whether the default model runs as its ONNX graph, as earlier releases ran it. That is slower, and differs in the last
    /// bits. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn as_graph(self, runs_graph: bool) -> Self {
        Self { runs_graph, ..self }
    }

    /// The checksum and the token limit that the model had when an index was built. If an earlier release read its settings
    /// so, they are read so again. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn recorded(self, checksum: impl Into<String>, token_limit: usize) -> Self {
        Self { recorded: Some((checksum.into(), token_limit)), ..self }
    }

    /// The token that the hub gets, and no other host. The default is `HF_TOKEN`, or else the saved login.
    pub fn token(self, token: impl Into<String>) -> Self {
        Self { token: Token(Some(token.into())), ..self }
    }

    /// The address of the hub.
    pub fn endpoint(self, url: impl Into<String>) -> Self {
        Self { endpoint: url.into(), ..self }
    }
}
