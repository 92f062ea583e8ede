//! The parts of a request. Each is refused in JSON.

use std::sync::Arc;

use axum::{
    body::HttpBody,
    extract::{FromRequest, FromRequestParts, Path, Query, Request},
    http::request::Parts,
};
use http_body_util::BodyExt;
use serde::de::DeserializeOwned;
use tokio::sync::OwnedSemaphorePermit;

use crate::{
    app::{App, MayWrite},
    error::{At, Code, Failure, Result, invalid},
};

/// Those of the path.
pub(crate) struct Names<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<Arc<App>> for Names<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        Path::from_request_parts(parts, app)
            .await
            .map(|Path(names)| Self(names))
            .map_err(|error| invalid(error.body_text()))
    }
}

/// Those after the `?`.
pub(crate) struct Options<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<Arc<App>> for Options<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &Arc<App>) -> Result<Self> {
        Query::try_from_uri(&parts.uri).map(|Query(options)| Self(options)).map_err(|error| invalid(error.body_text()))
    }
}

impl FromRequestParts<Arc<App>> for MayWrite {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let may_write = parts.extensions.get().copied().ok_or_else(|| {
            Code::ReadOnly.because(if app.config.is_read_only {
                "this server only reads"
            } else {
                "this key may only read"
            })
        })?;
        refuse_options(parts.uri.query()).map(|()| may_write)
    }
}

fn refuse_options(query: Option<&str>) -> Result<()> {
    if query.is_some_and(|query| !query.is_empty()) {
        Err(invalid("this route takes nothing after a ?"))
    } else {
        Ok(())
    }
}

/// A whole body, which a worker has yet to parse.
pub(crate) struct Body {
    bytes: Vec<u8>,
    /// Taken as the bytes come, so that a client holds no more room than it has filled.
    _room: Vec<OwnedSemaphorePermit>,
}

impl Body {
    /// An empty one is an empty object.
    pub fn parse<T: DeserializeOwned>(self) -> Result<T> {
        let bytes = if self.bytes.is_empty() { b"{}" } else { &self.bytes[..] };
        if !bytes.trim_ascii_start().starts_with(b"{") {
            return Err(invalid("the body must be a JSON object"));
        }
        // Keeping track of the field takes time, and is needed only for an error.
        serde_json::from_slice(bytes).or_else(|error| {
            match serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_slice(bytes)) {
                Err(traced) if traced.path().iter().len() > 0 => Err(invalid(error)).at(traced.path()),
                _ => Err(invalid(error)),
            }
        })
    }

    async fn receive(mut body: axum::body::Body, app: &App) -> Result<Self> {
        let limit = app.config.most_body_bytes;
        let too_large = || Code::TooLarge.because(format!("the body is larger than the limit of {} MiB", limit >> 20));
        if body.size_hint().lower() > limit as u64 {
            return Err(too_large());
        }
        let (mut bytes, mut room) = (Vec::new(), Vec::new());
        while let Some(frame) = body.frame().await {
            let Ok(data) = frame.map_err(|_| invalid("the body was cut short"))?.into_data() else { continue };
            let len = bytes.len() + data.len();
            if len > limit {
                return Err(too_large());
            }
            if let more @ 1.. = len / 1024 - bytes.len() / 1024 {
                let permit = app.body_room.clone().try_acquire_many_owned(more as u32);
                room.push(
                    permit.map_err(|_| Code::Busy.because("too many large requests are under way; try again soon"))?,
                );
            }
            bytes.extend_from_slice(&data);
        }
        Ok(Self { bytes, _room: room })
    }
}

impl FromRequest<Arc<App>> for Body {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        refuse_options(request.uri().query())?;
        let received = tokio::time::timeout(app.config.timeout, Self::receive(request.into_body(), app)).await;
        received.unwrap_or_else(|_| Err(Code::TimedOut.because("the body took too long to arrive")))
    }
}
