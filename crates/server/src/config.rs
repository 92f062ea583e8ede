//! What the operator decides.

use std::{io, net::SocketAddr, path::PathBuf, time::Duration};

/// The variable with the key that may do all.
pub const API_KEY_VARIABLE: &str = "FLYSET_API_KEY";
/// That with the key that may only read.
pub const READ_KEY_VARIABLE: &str = "FLYSET_READ_KEY";

/// All that a server is told.
pub struct Config {
    /// A folder of indexes, or one index.
    pub folder: PathBuf,
    /// Where it listens.
    pub address: SocketAddr,
    /// Whether it refuses all writes.
    pub is_read_only: bool,
    /// The key that may do all.
    pub api_key: Option<String>,
    /// The key that may only read.
    pub read_key: Option<String>,
    /// The models that a new index may name, beside the defaults.
    pub models: Vec<String>,
    /// The sites whose pages may call it.
    pub origins: Vec<String>,
    /// For a search, and for a body to arrive.
    pub timeout: Duration,
    /// Of one request.
    pub most_body_bytes: usize,
    /// Searches that run at once.
    pub threads: usize,
    /// Takes each line of its log. None holds a key, or anything that a request said.
    pub log: fn(&str),
}

/// Why a server did not start.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct StartError(pub(crate) String);

impl StartError {
    pub(crate) fn io(what: impl ToString) -> impl FnOnce(io::Error) -> Self {
        move |error| Self(format!("{}: {error}", what.to_string()))
    }
}

impl Config {
    pub(crate) fn check(&self) -> Result<(), StartError> {
        for (variable, key) in [(API_KEY_VARIABLE, &self.api_key), (READ_KEY_VARIABLE, &self.read_key)] {
            if key.as_ref().is_some_and(|key| key.is_empty() || !key.bytes().all(|byte| byte.is_ascii_graphic())) {
                return Err(StartError(format!(
                    "{variable} is empty, or has more than ASCII letters, digits and signs"
                )));
            }
        }
        if self.api_key.is_some() && self.api_key == self.read_key {
            return Err(StartError(format!("{READ_KEY_VARIABLE} must differ from {API_KEY_VARIABLE}")));
        }
        if !self.address.ip().is_loopback() && self.api_key.is_none() {
            return Err(StartError(format!(
                "other machines could reach {}, so set a key in {API_KEY_VARIABLE}",
                self.address.ip()
            )));
        }
        let is_origin = |origin: &str| {
            let site = origin.strip_prefix("https://").or(origin.strip_prefix("http://")).unwrap_or_default();
            !site.is_empty() && site.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.:[]".contains(&byte))
        };
        match self.origins.iter().find(|origin| !is_origin(origin)) {
            Some(origin) => {
                Err(StartError(format!("{origin:?} is not an origin, such as https://example.org, with no path")))
            }
            None => Ok(()),
        }
    }
}
