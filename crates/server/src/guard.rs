//! Who may ask, and who may write.

use std::{net::IpAddr, sync::Arc};

use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderName, header, uri::Authority},
    middleware::Next,
    response::Response,
};
use subtle::ConstantTimeEq;

use crate::{
    API_KEY_VARIABLE, Config,
    app::{App, MayWrite},
    error::{Code, Result},
};

/// These say nothing of any index, and need no key.
const OPEN_PATHS: [&str; 5] = ["/", "/page.js", "/page.css", "/health", "/openapi.json"];

pub(crate) async fn guard(State(app): State<Arc<App>>, mut request: Request, next: Next) -> Result<Response> {
    let config = &app.config;
    let may_write = if config.api_key.is_none() && config.read_key.is_none() {
        require_own_site(config, request.headers())?;
        true
    } else {
        !OPEN_PATHS.contains(&request.uri().path()) && has_full_key(config, request.headers())?
    };
    if may_write && !config.is_read_only {
        request.extensions_mut().insert(MayWrite);
    }
    Ok(next.run(request).await)
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Fails if it has neither key.
fn has_full_key(config: &Config, headers: &HeaderMap) -> Result<bool> {
    let (scheme, token) = text(headers, header::AUTHORIZATION).and_then(|it| it.split_once(' ')).unwrap_or_default();
    let is_sent = |key: &Option<String>| {
        scheme.eq_ignore_ascii_case("Bearer")
            && key.as_ref().is_some_and(|key| key.as_bytes().ct_eq(token.trim().as_bytes()).into())
    };
    match (is_sent(&config.api_key), is_sent(&config.read_key)) {
        (false, false) => Err(Code::Unauthorized.because("send the server's key, as Authorization: Bearer KEY")),
        (is_full, _) => Ok(is_full),
    }
}

/// A page of another site can send requests to loopback, and can make its own name point there. A browser then names that site.
fn require_own_site(config: &Config, headers: &HeaderMap) -> Result<()> {
    let host = text(headers, header::HOST).unwrap_or_default();
    let is_loopback = host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        !host.contains('@')
            && (name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()))
    });
    if !is_loopback {
        let message = format!("without a key in {API_KEY_VARIABLE}, the Host must be localhost or a loopback address");
        return Err(Code::ForeignOrigin.because(message));
    }
    let is_allowed =
        |origin: &str| origin.strip_prefix("http://") == Some(host) || config.origins.iter().any(|it| it == origin);
    if !text(headers, header::ORIGIN).is_none_or(is_allowed) {
        return Err(Code::ForeignOrigin.because("the operator has not allowed pages of this Origin"));
    }
    Ok(())
}
