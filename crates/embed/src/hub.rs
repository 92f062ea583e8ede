//! Fetching a model's files from a hub.

use std::{
    collections::BTreeMap,
    io::Read,
    thread,
    time::{Duration, Instant, SystemTime},
};

use ureq::{Body, http::Response};

use crate::{
    Error, ModelOptions, Watch,
    connection::{Connection, header},
    files::Files,
};

/// The pause before each further attempt at a file. An attempt that gets further than the last is not counted.
const PAUSES: [Duration; 3] = [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(3)];
/// The hub counts requests in windows of five minutes, so it never asks for a longer pause to let those pass.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// How often a pause looks for a wish to stop.
const TICK: Duration = Duration::from_millis(50);
const CHUNK_BYTES: u64 = 1 << 16;

pub(crate) struct Fetched {
    pub files: Files,
    /// What there is to keep, by name.
    pub contents: BTreeMap<String, Vec<u8>>,
    pub revision: Option<String>,
}

enum Failure {
    /// It may work later, and the hub may have said when.
    Passing(String, Option<Duration>),
    Lasting(Error),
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

/// All files come from the commit that the first one did.
pub(crate) fn fetch(options: &ModelOptions, watch: Watch<'_>) -> Result<Fetched, Error> {
    let mut connection = Connection::new(options)?;
    let mut contents = BTreeMap::<String, Vec<u8>>::new();
    let files = Files::collect(options, &mut |file| {
        if !contents.contains_key(file) {
            let revision = connection.revision.as_deref().unwrap_or("main");
            let url = format!("{}/{}/resolve/{revision}/{file}", options.endpoint.trim_end_matches('/'), options.name);
            let download = Download { options, url, bytes: Vec::new(), tag: None };
            contents.extend(download.run(&mut connection, watch)?.map(|bytes| (file.to_owned(), bytes)));
        }
        Ok(contents.get(file).cloned())
    })?;
    Ok(Fetched { files, contents, revision: connection.revision })
}

struct Download<'a> {
    options: &'a ModelOptions,
    url: String,
    /// What has come so far, and the version of the file that it is from.
    bytes: Vec<u8>,
    tag: Option<String>,
}

impl Download<'_> {
    /// Gives `None` if the model has no such file.
    fn run(mut self, connection: &mut Connection<'_>, watch: Watch<'_>) -> Result<Option<Vec<u8>>, Error> {
        let mut pauses = PAUSES.iter();
        let mut most_bytes = 0;
        loop {
            let (reason, asked) = match self.attempt(connection, watch) {
                Ok(exists) => return Ok(exists.then_some(self.bytes)),
                Err(Failure::Lasting(error)) => return Err(error),
                Err(Failure::Passing(reason, asked)) => (reason, asked.unwrap_or_default()),
            };
            if self.bytes.len() > most_bytes {
                most_bytes = self.bytes.len();
                pauses = PAUSES.iter();
            }
            if asked > LONGEST_PAUSE {
                return Err(self.failed(format!("{reason}, and asks for a pause of {} s", asked.as_secs())));
            }
            let pause =
                pauses.next().ok_or_else(|| self.failed(format!("{reason}, after {} attempts", PAUSES.len() + 1)))?;
            let end = Instant::now() + asked.max(*pause);
            while Instant::now() < end {
                self.report(0, watch)?;
                thread::sleep(TICK);
            }
        }
    }

    /// Says whether the file exists.
    fn attempt(&mut self, connection: &mut Connection<'_>, watch: Watch<'_>) -> Result<bool, Failure> {
        self.report(0, watch).map_err(Failure::Lasting)?;
        let start = self.bytes.len();
        let mut headers = Vec::new();
        if start > 0 {
            headers.push(("Range", format!("bytes={start}-")));
            headers.extend(self.tag.clone().map(|tag| ("If-Range", tag)));
        }
        let response = connection.get(&self.url, &headers).map_err(|reason| Failure::Passing(reason, None))?;
        let resumes = header(&response, "content-range").is_some_and(|it| it.starts_with(&format!("bytes {start}-")));
        match response.status().as_u16() {
            200 => self.bytes.clear(),
            206 if resumes => {}
            206 | 416 => {
                self.bytes.clear();
                return Err(Failure::Passing("the hub cannot resume it".into(), None));
            }
            _ => return self.refusal(&response).map_or(Ok(false), Err),
        }
        self.tag = header(&response, "etag").filter(|tag| !tag.starts_with("W/")).map(String::from);
        let total = response.body().content_length().map_or(0, |rest| self.bytes.len() as u64 + rest);
        // The reader fails if the body ends before its stated length.
        let mut body = response.into_body().into_reader();
        let cut = |error: std::io::Error| Failure::Passing(error.to_string(), None);
        while body.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.bytes).map_err(cut)? > 0 {
            self.report(total, watch).map_err(Failure::Lasting)?;
        }
        Ok(true)
    }

    /// Gives `None` if the model is there, but not this file.
    fn refusal(&self, response: &Response<Body>) -> Option<Failure> {
        let name = self.options.name.clone();
        let answer = format!("the hub answered {}", response.status());
        let error = match (header(response, "x-error-code"), response.status().as_u16()) {
            (Some("GatedRepo"), _) => Error::Gated { name },
            (Some("RevisionNotFound"), _) => self.failed("the model no longer has that revision".into()),
            _ if header(response, "x-error-message").is_some_and(|it| it.starts_with("Invalid credentials")) => {
                self.failed("the hub does not accept your token".into())
            }
            // The hub does not tell a stranger whether a private model exists.
            (Some("RepoNotFound"), _) | (_, 401) => Error::Unknown { name },
            (_, 404) => return None,
            (_, 408 | 429 | 500..) => {
                return Some(Failure::Passing(answer, rate_limit_reset(response).or_else(|| retry_after(response))));
            }
            _ => self.failed(answer),
        };
        Some(Failure::Lasting(error))
    }

    fn report(&self, total: u64, watch: Watch<'_>) -> Result<(), Error> {
        if watch(self.bytes.len() as u64, total).is_break() { Err(Error::Cancelled) } else { Ok(()) }
    }

    fn failed(&self, reason: String) -> Error {
        Error::Download { url: self.url.clone(), reason }
    }
}

/// From a header such as `"resolvers";r=0;t=55`, which has the requests that remain and the whole seconds until more may.
fn rate_limit_reset(response: &Response<Body>) -> Option<Duration> {
    let fields = || header(response, "ratelimit").into_iter().flat_map(|value| value.split([';', ',']));
    let number =
        |key: &str| fields().filter_map(|it| it.split_once('=')).find(|it| it.0.trim() == key)?.1.trim().parse().ok();
    let seconds: u64 = number("t").filter(|_| number("r") == Some(0))?;
    let rounded_up = if seconds < LONGEST_PAUSE.as_secs() { seconds + 1 } else { seconds };
    Some(Duration::from_secs(rounded_up))
}

/// It is given in seconds, or as a date.
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let value = header(response, "retry-after")?.trim();
    let until = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    value.parse().ok().map(Duration::from_secs).or_else(until)
}
