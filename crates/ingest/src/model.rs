//! Naming and comparing models.

use flyset::Model;

use crate::medium::TOKENS;

/// What the user said of the model.
#[derive(Clone, Debug, Default)]
pub struct ModelChoice {
    /// A name on the hub, or a folder.
    pub name: Option<String>,
    /// `mean`, `cls` or `last`. For ColBERT, `tokens/2` pools the tokens of documents by that factor.
    pub pooling: Option<String>,
}

impl ModelChoice {
    /// The `pooling` that pools ColBERT's tokens by `factor`. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn pooling_tokens_by(factor: usize) -> String {
        format!("{TOKENS}/{factor}")
    }
}

/// Whether `found` gives the vectors that `recorded` gave. A record of the first release has no limit.
pub(crate) fn is_same_model(recorded: &Model, found: &Model) -> bool {
    let has_same_limit = recorded.token_limit.is_none() || recorded.token_limit == found.token_limit;
    recorded.checksum == found.checksum && recorded.pooling == found.pooling && has_same_limit
}

pub(crate) fn describe(model: &Model) -> String {
    let limit = model.token_limit.map(|limit| format!(", {limit} tokens")).unwrap_or_default();
    format!("{} (checksum {}, {} pooling{limit})", model.name, model.checksum, model.pooling)
}
