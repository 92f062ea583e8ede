//! All routes, and their description.

use std::{sync::Arc, time::Instant};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::{HeaderValue, Method, header},
    middleware::{Next, from_fn_with_state},
    response::{IntoResponse, Response},
    routing::{MethodRouter, get, post},
};
use serde::Serialize;
use tower_http::cors::CorsLayer;
use utoipa::{
    OpenApi, ToSchema,
    openapi::{
        Content, Ref, ResponseBuilder,
        security::{Http, HttpAuthScheme, SecurityScheme},
    },
};

use crate::{
    adding,
    app::App,
    error::{Code, ErrorReply, json},
    guard::guard,
    indexes, search, sets,
};

/// The page may load and call nothing but this server, and no other page may frame it.
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
                           form-action 'none'; base-uri 'none'; frame-ancestors 'none'";
const PROMETHEUS_TEXT: &str = "text/plain; version=0.0.4; charset=utf-8";

#[derive(OpenApi)]
#[openapi(
    info(title = "flyset", description = "A search engine for sets of vectors."),
    paths(
        health, metrics, indexes::list_indexes, indexes::create_index, indexes::get_index, indexes::delete_index,
        adding::add_sets, sets::list_sets, sets::get_set, sets::update_set, sets::delete_set, sets::delete_sets,
        search::search, search::search_batch
    ),
    components(schemas(ErrorReply)),
    security((), ("key" = []))
)]
struct Description;

#[derive(Serialize, ToSchema)]
struct Health {
    /// `ok`.
    status: &'static str,
    version: &'static str,
}

pub(crate) fn router(app: &Arc<App>) -> Router {
    let description = description();
    let router = Router::new()
        .route("/", page_file("text/html; charset=utf-8", include_str!("../page/index.html")))
        .route("/page.js", page_file("text/javascript; charset=utf-8", include_str!("../page/page.js")))
        .route("/page.css", page_file("text/css; charset=utf-8", include_str!("../page/page.css")))
        .route("/health", get(health))
        .route("/metrics", get(metrics))
        .route("/openapi.json", get(async move || json(description)))
        .route("/indexes", get(indexes::list_indexes))
        .route("/indexes/{name}", get(indexes::get_index).put(indexes::create_index).delete(indexes::delete_index))
        .route("/indexes/{name}/sets", get(sets::list_sets).post(adding::add_sets))
        // An id may be a path, whose slashes need not be escaped.
        .route("/indexes/{name}/sets/{*id}", get(sets::get_set).patch(sets::update_set).delete(sets::delete_set))
        .route("/indexes/{name}/delete", post(sets::delete_sets))
        .route("/indexes/{name}/search", post(search::search))
        .route("/indexes/{name}/search/batch", post(search::search_batch))
        .fallback(async || Code::UnknownRoute.because("there is no such route; /openapi.json lists them"))
        .method_not_allowed_fallback(async || Code::MethodNotAllowed.because("this route does not take that method"))
        .layer(from_fn_with_state(app.clone(), guard))
        .layer(from_fn_with_state(app.clone(), observe))
        .with_state(app.clone());
    if app.config.origins.is_empty() {
        return router;
    }
    let origins: Vec<HeaderValue> = app.config.origins.iter().filter_map(|origin| origin.parse().ok()).collect();
    let methods = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    router.layer(
        CorsLayer::new()
            .allow_origin(origins)
            .allow_methods(methods)
            .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE]),
    )
}

/// Every operation may fail in the one way.
fn description() -> Vec<u8> {
    let mut api = Description::openapi();
    let content = Content::new(Some(Ref::from_schema_name("ErrorReply")));
    let failure = ResponseBuilder::new().description("It failed").content("application/json", content).build();
    for path in api.paths.paths.values_mut() {
        for operation in
            [&mut path.get, &mut path.put, &mut path.post, &mut path.patch, &mut path.delete].into_iter().flatten()
        {
            for status in ["400", "401", "403", "404", "408", "409", "413", "500", "503", "507"] {
                operation.responses.responses.insert(status.to_owned(), failure.clone().into());
            }
        }
    }
    api.components
        .get_or_insert_default()
        .add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    api.to_json().unwrap_or_default().into_bytes()
}

fn page_file(kind: &'static str, text: &'static str) -> MethodRouter<Arc<App>> {
    get(async move || ([(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, PAGE_POLICY)], text))
}

async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let (method, route) = (request.method().clone(), request.extensions().get::<MatchedPath>().cloned());
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    app.metrics.count(
        &method,
        route.as_ref().map_or("other", MatchedPath::as_str),
        response.status(),
        started.elapsed(),
    );
    response
}

/// Says that it is ready. It needs no key.
#[utoipa::path(get, path = "/health", tag = "server", security(()), responses((status = 200, description = "It is ready", body = Health)))]
async fn health() -> Response {
    json(serde_json::to_vec(&Health { status: "ok", version: env!("CARGO_PKG_VERSION") }).unwrap_or_default())
}

/// Gives counters and latencies, for Prometheus.
#[utoipa::path(
    get, path = "/metrics", tag = "server",
    responses((status = 200, description = "By route", body = String, content_type = "text/plain"))
)]
async fn metrics(State(app): State<Arc<App>>) -> Response {
    ([(header::CONTENT_TYPE, PROMETHEUS_TEXT)], app.metrics.text()).into_response()
}
