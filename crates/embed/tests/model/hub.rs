//! Fetching from a hub that redirects, throttles, cuts downloads and refuses.

use std::time::Instant;

use super::{
    mock::{Hub, Reply, Request},
    *,
};

fn options(hub: &Hub, cache: &Path) -> ModelOptions {
    ModelOptions::new().cache(cache).endpoint(&hub.address).token("secret")
}

/// The default model's files.
fn serve(request: &Request) -> Reply {
    match request.path.rsplit('/').next().unwrap() {
        name @ ("tokenizer.json" | "model.onnx") => Reply::with_body(200, file(name)),
        _ => Reply::status(404),
    }
}

#[test]
fn the_token_goes_to_the_hub_alone_and_one_commit_is_fetched_once() {
    let storage = Hub::new(serve);
    let elsewhere = format!("{}/model.onnx", storage.address);
    let hub = Hub::new(move |request| match &request.path {
        path if path.starts_with("/moved") => serve(request),
        path if path.ends_with(".onnx") => Reply::status(302).header("Location", &elsewhere),
        path => Reply::status(307).header("Location", &format!("/moved{path}")).header("X-Repo-Commit", "c0ffee"),
    });
    let cache = tempfile::tempdir().unwrap();
    let options = options(&hub, cache.path());
    assert!(!format!("{options:?}").contains("secret"));
    for options in [options.clone(), options.clone().revision("c0ffee")] {
        let embedder = Embedder::load(&options).unwrap();
        assert_eq!((embedder.checksum(), embedder.revision()), (DEFAULT.checksum(), Some("c0ffee")));
    }
    let requests = hub.requests();
    assert_eq!(requests.len(), 3, "{requests:?}");
    assert!(requests.iter().all(|request| request.headers["authorization"] == "Bearer secret"));
    assert!(requests[2].path.ends_with("/resolve/c0ffee/onnx/model.onnx"));
    assert!(!storage.requests()[0].headers.contains_key("authorization"));

    assert_eq!(Embedder::load(&options.revision("0ld")).unwrap().revision(), Some("0ld"));
    assert!(hub.requests()[3].path.contains("/resolve/0ld/"));
}

#[test]
fn a_cut_download_goes_on_after_the_pause_that_the_hub_asks_for() {
    const PIECE: usize = 100_000;
    let mut times = Vec::new();
    let hub = Hub::new(move |request| {
        times.push(Instant::now());
        if times.len() == 1 {
            return Reply::status(429).header("Retry-After", "2");
        }
        if (times[1] - times[0]).as_secs() < 2 {
            return Reply::status(403);
        }
        let tokenizer = file("tokenizer.json");
        match request.headers.get("range") {
            _ if !request.path.ends_with("tokenizer.json") => serve(request),
            None => Reply::with_body(200, tokenizer).header("ETag", "\"v1\"").cut_at(PIECE),
            Some(_) if request.headers["if-range"] != "\"v1\"" => Reply::status(403),
            Some(range) => {
                let start: usize = range.trim_start_matches("bytes=").trim_end_matches('-').parse().unwrap();
                let range = format!("bytes {start}-{}/{}", tokenizer.len() - 1, tokenizer.len());
                let rest = Reply::with_body(206, tokenizer[start..].to_vec());
                rest.header("Content-Range", &range).header("ETag", "\"v1\"").cut_at(PIECE)
            }
        }
    });
    let cache = tempfile::tempdir().unwrap();
    assert_eq!(Embedder::load(&options(&hub, cache.path())).unwrap().checksum(), DEFAULT.checksum());
    assert!(hub.requests().len() > file("tokenizer.json").len() / PIECE);
}

#[test]
fn the_pause_may_stand_in_the_header_of_the_rate_limit() {
    let mut first = None;
    let hub = Hub::new(move |request| match first.replace(first.unwrap_or_else(Instant::now)) {
        None => Reply::status(429).header("RateLimit", "\"api\";r=0;t=3"),
        Some(time) if time.elapsed().as_secs() < 3 => Reply::status(403),
        Some(_) => serve(request),
    });
    let cache = tempfile::tempdir().unwrap();
    assert_eq!(Embedder::load(&options(&hub, cache.path())).unwrap().checksum(), DEFAULT.checksum());
}

#[test]
fn a_hub_that_cannot_resume_starts_again() {
    let mut replies = vec![Reply::with_body(200, file("tokenizer.json")).cut_at(1000), Reply::status(503)];
    let hub = Hub::new(move |request| replies.pop().unwrap_or_else(|| serve(request)));
    let cache = tempfile::tempdir().unwrap();
    assert_eq!(Embedder::load(&options(&hub, cache.path())).unwrap().checksum(), DEFAULT.checksum());
}

#[test]
fn a_fetch_that_fails_says_why_and_leaves_nothing() {
    fn page() -> Reply {
        Reply::with_body(200, b"<html>Log in</html>".to_vec())
    }
    type Answer = fn(&Request) -> Reply;
    let answers: [(Answer, &str); 9] = [
        (|_| Reply::status(403), "403 Forbidden"),
        (|_| Reply::status(404), "has no tokenizer.json"),
        (|_| Reply::status(401), "check the spelling"),
        (|_| Reply::status(404).header("X-Error-Code", "RepoNotFound"), "check the spelling"),
        (|_| Reply::status(401).header("X-Error-Code", "GatedRepo"), "is gated"),
        (|_| Reply::status(429).header("Retry-After", "Fri, 01 Jan 2100 00:00:00 GMT"), "asks for a pause"),
        (|_| Reply::status(500), "after 4 attempts"),
        (|_| page(), "tokenizer.json is not valid"),
        (|request| if request.path.ends_with(".onnx") { page() } else { serve(request) }, "cannot be used"),
    ];
    let cache = tempfile::tempdir().unwrap();
    for (answer, cause) in answers {
        let message = Embedder::load(&options(&Hub::new(answer), cache.path())).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let options = options(&Hub::new(serve), cache.path());
    let stop = |done, _| if done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert!(matches!(Embedder::load_with(&options, stop), Err(Error::Cancelled)));
    assert!(matches!(Embedder::load(&options.name("../missing")), Err(Error::Name { .. })));
    assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
}
