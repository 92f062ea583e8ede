//! Failures, as a client gets them.

use std::io::ErrorKind;

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use flyset_formats::Setting;
use flyset_ingest::Kind;
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// What went wrong. A later release may have more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Code {
    Invalid,
    Unauthorized,
    ReadOnly,
    ForeignOrigin,
    ModelNotAllowed,
    UnknownRoute,
    UnknownIndex,
    UnknownId,
    MethodNotAllowed,
    TimedOut,
    IndexExists,
    IdExists,
    TooLarge,
    Internal,
    Busy,
    DiskFull,
}

impl Code {
    fn status(self) -> StatusCode {
        match self {
            Self::Invalid => StatusCode::BAD_REQUEST,
            Self::Unauthorized => StatusCode::UNAUTHORIZED,
            Self::ReadOnly | Self::ForeignOrigin | Self::ModelNotAllowed => StatusCode::FORBIDDEN,
            Self::UnknownRoute | Self::UnknownIndex | Self::UnknownId => StatusCode::NOT_FOUND,
            Self::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Self::TimedOut => StatusCode::REQUEST_TIMEOUT,
            Self::IndexExists | Self::IdExists => StatusCode::CONFLICT,
            Self::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Busy => StatusCode::SERVICE_UNAVAILABLE,
            Self::DiskFull => StatusCode::INSUFFICIENT_STORAGE,
        }
    }

    pub fn because(self, message: impl ToString) -> Failure {
        Failure { code: self, message: message.to_string(), field: None }
    }
}

/// Why a request failed. A write that fails has changed nothing.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Failure {
    /// A stable name, such as `invalid`, `unknown_index`, `unknown_id`, `id_exists`, `timed_out` or `busy`.
    #[schema(value_type = String)]
    pub code: Code,
    /// For people. Its wording may change.
    pub message: String,
    /// The field at fault, such as `sets[2].vectors`, if it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ErrorReply {
    error: Failure,
}

pub(crate) fn invalid(message: impl ToString) -> Failure {
    Code::Invalid.because(message)
}

/// Says in which field a failure was.
pub(crate) trait At<T> {
    /// A field that it names already is within this one.
    fn at(self, field: impl ToString) -> Result<T>;
}

impl<T, E: Into<Failure>> At<T> for std::result::Result<T, E> {
    fn at(self, field: impl ToString) -> Result<T> {
        self.map_err(|error| {
            let failure: Failure = error.into();
            let inner = failure.field.iter().map(|inner| format!(".{inner}")).collect::<String>();
            let is_of_request = failure.code.status().is_client_error() && failure.code != Code::TimedOut;
            Failure { field: is_of_request.then(|| field.to_string() + &inner), ..failure }
        })
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let code = self.code;
        let lead = self.field.iter().map(|field| format!("{field}: ")).collect::<String>();
        let reply = ErrorReply { error: Self { message: flyset_ingest::brief(&(lead + &self.message)), ..self } };
        let mut response = json(serde_json::to_vec(&reply).unwrap_or_default());
        *response.status_mut() = code.status();
        response.headers_mut().extend(match code {
            Code::Unauthorized => Some((header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
            Code::Busy => Some((header::RETRY_AFTER, HeaderValue::from_static("1"))),
            _ => None,
        });
        response
    }
}

pub(crate) fn json(body: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, HeaderValue::from_static("application/json"))], body).into_response()
}

impl From<flyset_ingest::Error> for Failure {
    fn from(error: flyset_ingest::Error) -> Self {
        let code = match error.kind {
            Kind::Input => Code::Invalid,
            Kind::UnknownId => Code::UnknownId,
            Kind::Cancelled | Kind::Io(ErrorKind::TimedOut) => {
                return Code::TimedOut.because("the request passed its time limit");
            }
            Kind::Io(ErrorKind::AlreadyExists) => Code::IndexExists,
            Kind::Io(ErrorKind::ResourceBusy) => Code::Busy,
            Kind::Io(ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) => Code::DiskFull,
            Kind::Io(_) => Code::Internal,
        };
        code.because(error.message)
    }
}

impl From<flyset::Error> for Failure {
    fn from(error: flyset::Error) -> Self {
        let is_taken = matches!(error, flyset::Error::IdExists { .. });
        let failure = Self::from(flyset_ingest::Error::from(error));
        if is_taken { Self { code: Code::IdExists, ..failure } } else { failure }
    }
}

/// The field that gives a setting, for the libraries' advice.
pub(crate) fn field_of(setting: Setting) -> &'static str {
    match setting {
        Setting::Replace => "\"replace\": true",
        Setting::Append => "\"append\": true",
        Setting::Model => "\"model\" when the index is made",
        Setting::Pooling => "\"pooling\"",
        Setting::Metric => "\"metric\"",
        Setting::StorePaper => "\"paper\": true",
        _ => "a build from files",
    }
}
