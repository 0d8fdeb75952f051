//! The log line and the metrics of each request. Neither holds anything that a caller wrote.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{MatchedPath, Request, State},
    middleware::Next,
    response::Response,
};
use prometheus_client::{
    encoding::text::encode,
    metrics::{counter::Counter, family::Family, histogram::Histogram},
    registry::Registry,
};

use super::{Refusal, refusal::Code};

/// A caller can make up others without end.
const METHODS: [&str; 5] = ["GET", "HEAD", "OPTIONS", "POST", "PUT"];
const SECONDS: [f64; 9] = [0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 5.0, 15.0, 30.0];

type Labels<const N: usize> = [(&'static str, String); N];

pub struct Observer {
    registry: Registry,
    requests: Family<Labels<3>, Histogram>,
    refusals: Family<Labels<1>, Counter>,
}

impl Observer {
    pub fn new(mut registry: Registry) -> Arc<Self> {
        let requests: Family<_, _> =
            Family::new_with_constructor((|| Histogram::new(SECONDS)) as _);
        let refusals = Family::default();
        registry.register("stile_request_seconds", "The time to a response", requests.clone());
        registry.register("stile_refusals", "Refusals, by error code", refusals.clone());
        Arc::new(Self { registry, requests, refusals })
    }

    pub fn count_refusal(&self, code: &str) {
        self.refusals.get_or_create(&[("code", code.to_owned())]).inc();
    }

    pub fn report(&self) -> Result<String, Refusal> {
        let mut text = String::new();
        encode(&mut text, &self.registry).map_err(Refusal::internal)?;
        Ok(text)
    }
}

pub async fn observe(
    State(observer): State<Arc<Observer>>,
    request: Request,
    next: Next,
) -> Response {
    let method = METHODS.into_iter().find(|&name| request.method() == name).unwrap_or("other");
    let pattern = request.extensions().get::<MatchedPath>().cloned();
    let route = pattern.as_ref().map_or("other", MatchedPath::as_str);
    let start = Instant::now();

    let response = next.run(request).await;

    let (status, seconds) = (response.status().as_u16(), start.elapsed().as_secs_f64());
    let code = response.extensions().get().map(|&Code(code)| code);
    tracing::info!(method, route, status, code, seconds, "request");
    let labels =
        [("method", method.into()), ("route", route.into()), ("status", status.to_string())];
    observer.requests.get_or_create(&labels).observe(seconds);
    if let Some(code) = code {
        observer.count_refusal(code);
    }
    response
}
