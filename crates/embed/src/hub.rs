//! Fetching a model's files from a hub.

use std::{fs, io::Read, sync::Arc, thread, time::Duration};

use ureq::{
    Agent,
    tls::{PemItem, RootCerts, TlsConfig},
};

use crate::{Error, ModelOptions, Watch, files::Files, options::variable};

/// The pause before each attempt at a file.
const PAUSES_MS: [u64; 4] = [0, 250, 1000, 3000];
const PATIENCE: Duration = Duration::from_secs(60);

enum Failure {
    Passing(String),
    Lasting(String),
    Cancelled,
}

/// Whether `name` can stand in an address, and name a folder in the cache.
pub(crate) fn is_name(name: &str) -> bool {
    let is_part = |part: &str| {
        !part.is_empty()
            && !part.starts_with('.')
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    name.split_once('/').is_some_and(|(owner, model)| is_part(owner) && is_part(model))
}

pub(crate) fn fetch(options: &ModelOptions, watch: Watch<'_>) -> Result<Files, Error> {
    let agent = agent()?;
    Files::collect(&options.name, &mut |file| {
        let url = format!("{}/{}/resolve/main/{file}", options.endpoint.trim_end_matches('/'), options.name);
        let mut reason = String::new();
        for pause in PAUSES_MS {
            thread::sleep(Duration::from_millis(pause));
            match attempt(&agent, &url, watch) {
                Ok(bytes) => return Ok(bytes),
                Err(Failure::Passing(last)) => reason = format!("{last}, after {} attempts", PAUSES_MS.len()),
                Err(Failure::Lasting(reason)) => return Err(Error::Download { url, reason }),
                Err(Failure::Cancelled) => return Err(Error::Cancelled),
            }
        }
        Err(Error::Download { url, reason })
    })
}

fn agent() -> Result<Agent, Error> {
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the other provider is a large C build")]
    let provider = rustls::crypto::ring::default_provider();
    let mut tls = TlsConfig::builder().unversioned_rustls_crypto_provider(Arc::new(provider));
    if let Some(path) = variable("SSL_CERT_FILE") {
        let pem = fs::read(&path).map_err(Error::io(path))?;
        let certificate =
            |item| if let Ok(PemItem::Certificate(certificate)) = item { Some(certificate) } else { None };
        tls = tls.root_certs(RootCerts::new_with_certs(
            &ureq::tls::parse_pem(&pem).filter_map(certificate).collect::<Vec<_>>(),
        ));
    }
    let config = Agent::config_builder().tls_config(tls.build()).http_status_as_error(false);
    let config = config.user_agent(concat!("flyset/", env!("CARGO_PKG_VERSION")));
    Ok(config.timeout_connect(Some(PATIENCE / 4)).timeout_per_read(Some(PATIENCE)).build().into())
}

fn attempt(agent: &Agent, url: &str, watch: Watch<'_>) -> Result<Option<Vec<u8>>, Failure> {
    let mut report = |done, total| if watch(done, total).is_break() { Err(Failure::Cancelled) } else { Ok(()) };
    report(0, 0)?;
    // ureq does not pass this header on when it is redirected.
    let request = variable("HF_TOKEN")
        .iter()
        .fold(agent.get(url), |it, token| it.header("Authorization", format!("Bearer {token}")));
    let response = request.call().map_err(|error| Failure::Passing(error.to_string()))?;
    let refusal = format!("the hub answered {}", response.status());
    match response.status().as_u16() {
        200 => {}
        404 => return Ok(None),
        408 | 429 | 500.. => return Err(Failure::Passing(refusal)),
        _ => return Err(Failure::Lasting(refusal)),
    }
    // The reader fails if the body ends before its stated length.
    let (total, mut body, mut bytes) =
        (response.body().content_length(), response.into_body().into_reader(), Vec::new());
    while body.by_ref().take(1 << 16).read_to_end(&mut bytes).map_err(|error| Failure::Passing(error.to_string()))? > 0
    {
        report(bytes.len() as u64, total.unwrap_or(0))?;
    }
    Ok(Some(bytes))
}
