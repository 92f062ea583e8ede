//! Counters and latencies, for Prometheus.

use std::time::Duration;

use axum::http::{Method, StatusCode};
use prometheus_client::{
    encoding::{EncodeLabelSet, text::encode},
    metrics::{
        counter::Counter,
        family::Family,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

/// From a quarter of a millisecond, by doubling, to half a minute.
const FIRST_BUCKET_SECONDS: f64 = 0.00025;
const BUCKETS: u16 = 18;
const METHODS: [&str; 5] = ["GET", "POST", "PUT", "PATCH", "DELETE"];

/// No label has more values than the code has, whatever is asked.
#[derive(Clone, Debug, Hash, PartialEq, Eq, EncodeLabelSet)]
struct Route {
    method: &'static str,
    route: String,
}

#[derive(Clone, Debug, Hash, PartialEq, Eq, EncodeLabelSet)]
struct Outcome {
    method: &'static str,
    route: String,
    status: u16,
}

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Outcome, Counter>,
    seconds: Family<Route, Histogram>,
}

impl Metrics {
    pub fn new() -> Self {
        let requests = Family::default();
        let buckets: fn() -> Histogram = || Histogram::new(exponential_buckets(FIRST_BUCKET_SECONDS, 2.0, BUCKETS));
        let seconds = Family::new_with_constructor(buckets);
        let mut registry = Registry::with_prefix("flyset");
        registry.register("requests", "Requests that were answered", requests.clone());
        registry.register("request_duration_seconds", "From a request's head to its reply", seconds.clone());
        Self { registry, requests, seconds }
    }

    /// `route` is a pattern, such as `/indexes/{name}`.
    pub fn count(&self, method: &Method, route: &str, status: StatusCode, time: Duration) {
        let method = METHODS.into_iter().find(|known| method == known).unwrap_or("other");
        let route = route.replace('*', "");
        self.seconds.get_or_create(&Route { method, route: route.clone() }).observe(time.as_secs_f64());
        self.requests.get_or_create(&Outcome { method, route, status: status.as_u16() }).inc();
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        _ = encode(&mut text, &self.registry);
        text
    }
}
