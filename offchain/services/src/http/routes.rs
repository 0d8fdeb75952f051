//! The routes and layers that go around a service's own.

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    body::Bytes,
    http::{
        HeaderValue, Method, StatusCode,
        header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS},
    },
    middleware::{from_fn_with_state, map_response},
    response::Response,
    routing::get,
};
use serde_json::{Value, json};
use tokio::time::timeout;
use tower_http::cors::{Any, CorsLayer};

use super::{
    Json, Refusal, Settings, intake,
    observer::{Observer, observe},
};
use crate::{Tasks, database::Database};

const HEALTH_TIMEOUT: Duration = Duration::from_secs(3);
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// The routes for operators and tools.
pub fn standard(database: Database, observer: Arc<Observer>, description: Bytes) -> Router {
    let metrics =
        async move || observer.report().map(|text| ([(CONTENT_TYPE, OPEN_METRICS)], text));
    Router::new()
        .route("/health", get(move || health(database)))
        .route("/metrics", get(metrics))
        .route("/openapi.json", get(([(CONTENT_TYPE, "application/json")], description)))
}

/// Makes `routes` fit for strangers.
pub fn guarded(
    routes: Router,
    observer: Arc<Observer>,
    settings: Settings,
    tasks: Tasks,
) -> Router {
    let not_found = Refusal::new(StatusCode::NOT_FOUND, "not_found", "There is no such route.");
    let message = "The route does not take this method.";
    let wrong_method = Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", message);
    // No route trusts a cookie, so a page gains nothing by calling from a visitor's browser.
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST, Method::PUT])
        .allow_headers([AUTHORIZATION, CONTENT_TYPE])
        .expose_headers([RETRY_AFTER])
        .max_age(Duration::from_secs(7200));
    routes
        .fallback(not_found)
        .method_not_allowed_fallback(wrong_method)
        .layer(from_fn_with_state((settings, tasks), intake::admit))
        .layer(cors)
        .layer(map_response(forbid_caching_and_sniffing))
        .layer(from_fn_with_state(observer, observe))
}

async fn health(database: Database) -> Result<Json<Value>, Refusal> {
    let probe = timeout(HEALTH_TIMEOUT, sqlx::query("SELECT 1").execute(database.reader()));
    probe.await.map_err(|_| Refusal::internal("the database does not answer"))??;
    Ok(Json(json!({ "status": "ok" })))
}

async fn forbid_caching_and_sniffing(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
