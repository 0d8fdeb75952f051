//! What happens to every request before its handler sees it.

use std::{future::poll_fn, pin::Pin, sync::Arc};

use axum::{
    Extension,
    body::{Body, HttpBody},
    extract::{Request, State},
    http::StatusCode,
    middleware::Next,
    response::Response,
};
use tokio::{sync::oneshot, time::timeout};

use super::{Refusal, Settings, seats::Seat};
use crate::Tasks;

const MAX_BODY_BYTES: usize = 128 * 1024;

/// Names the caller and reads the whole body, within the limits.
pub async fn admit(
    State((settings, tasks)): State<(Settings, Tasks)>,
    Extension(seat): Extension<Arc<Seat>>,
    request: Request,
    handler: Next,
) -> Result<Response, Refusal> {
    let (mut head, body) = request.into_parts();
    head.extensions.insert(seat.peer.behind(settings.trusted_proxies, &head.headers));
    let body = timeout(settings.client_timeout, read(body)).await;
    let request = Request::from_parts(head, body.map_err(|_| Refusal::too_slow())??.into());
    if request.method().is_safe() {
        return Ok(handler.run(request).await);
    }

    // Hanging up would drop the handler, and let a client choose which of its steps happen.
    let (reply, response) = oneshot::channel();
    tasks.spawn(async move {
        let _ = reply.send(handler.run(request).await);
        drop(seat);
    });
    response.await.map_err(|_| Refusal::internal("a handler ended without a response"))
}

async fn read(mut body: Body) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    // The hint is what `Content-Length` says is still to come.
    while body.size_hint().lower().saturating_add(bytes.len() as u64) <= MAX_BODY_BYTES as u64 {
        match poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {
            Some(Ok(frame)) => bytes.extend_from_slice(&frame.into_data().unwrap_or_default()),
            Some(Err(_)) => {
                return Err(Refusal::invalid("The body is cut short or badly chunked."));
            }
            None => return Ok(bytes),
        }
    }
    let message = format!("A body is at most {MAX_BODY_BYTES} bytes.");
    Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "body_too_large", message))
}
