use std::{io, path::PathBuf};

/// Why a model cannot be had or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the model {name:?} is neither a folder nor a name of the form OWNER/MODEL")]
    Name { name: String },
    #[error("the files of the model {name} do not give its pooling, so it must be stated: mean, cls or last")]
    NoPooling { name: String },
    #[error("the pooling is {name:?}, but must be mean, cls or last")]
    UnknownPooling { name: String },
    #[error(
        "the model {name} has no {file}; it needs safetensors or ONNX weights, as pickled ones are never read, and a tokenizer.json or a preprocessor_config.json"
    )]
    Missing { name: String, file: &'static str },
    #[error("the model {name} is not in {}, and HF_HUB_OFFLINE forbids fetching it", cache.display())]
    Offline { name: String, cache: PathBuf },
    #[error("cannot fetch {url}: {reason}; check the name and the connection, or give the model as a folder")]
    Download { url: String, reason: String },
    #[error("the hub has no model {name} that you may see; check the spelling, or log in if it is private")]
    Unknown { name: String },
    #[error("the model {name} is gated; accept its terms on its page, and log in or set HF_TOKEN")]
    Gated { name: String },
    #[error("the model {name} cannot be used: {reason}")]
    Model { name: String, reason: String },
    #[error("the model {name} embeds {takes}, and nothing else")]
    Medium { name: String, takes: &'static str },
    #[error(transparent)]
    Image(#[from] flyset_images::Error),
    #[error("{}: {error}", path.display())]
    Io { path: PathBuf, error: io::Error },
    #[error("the work was cancelled, and nothing was kept")]
    Cancelled,
}

impl Error {
    pub(crate) fn model(name: &str, reason: impl ToString) -> Self {
        Self::Model { name: name.into(), reason: reason.to_string() }
    }

    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |error| Self::Io { path: path.into(), error }
    }
}
