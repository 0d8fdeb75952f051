//! JSON-RPC over HTTP, with batches, open to pages of any origin.

use std::{io, net::SocketAddr};

use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, State},
    http::{HeaderName, StatusCode, header},
    response::{IntoResponse, Response},
    routing::post,
    serve::ListenerExt,
};
use serde_json::{Value, json};
use tokio::{net::TcpListener, sync::oneshot, task};

use crate::{Devnet, RpcError};

const MAX_REQUEST_BYTES: usize = 16 << 20;

const CORS: [(HeaderName, &str); 3] = [
    (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
    (header::ACCESS_CONTROL_ALLOW_METHODS, "POST"),
    (header::ACCESS_CONTROL_ALLOW_HEADERS, "*"),
];

/// A running server. Dropping it stops it.
#[derive(Debug)]
#[must_use = "the server stops when this is dropped"]
pub struct Server {
    address: SocketAddr,
    _stop_on_drop: oneshot::Sender<()>,
}

impl Server {
    pub(crate) async fn start(devnet: Devnet, address: SocketAddr) -> io::Result<Self> {
        let listener = TcpListener::bind(address).await?;
        let address = listener.local_addr()?;
        // A connection that refuses the option is slower, and still works.
        let listener = listener.tap_io(|connection| _ = connection.set_nodelay(true));
        let routes = Router::new()
            .route("/", post(handle).options(async || (StatusCode::NO_CONTENT, CORS)))
            .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
            .with_state(devnet);

        let (stop, stopped) = oneshot::channel();
        let server =
            axum::serve(listener, routes).with_graceful_shutdown(async { _ = stopped.await });
        task::spawn(server.into_future());
        Ok(Self { address, _stop_on_drop: stop })
    }

    /// The address that it listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Its URL, such as `http://127.0.0.1:8547`.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }
}

async fn handle(State(devnet): State<Devnet>, body: Bytes) -> Response {
    let reply = task::spawn_blocking(move || answer_body(&devnet, &body)).await;
    match reply.unwrap_or_else(|error| Some(failure(RpcError::internal(error)))) {
        Some(reply) => {
            (CORS, [(header::CONTENT_TYPE, "application/json")], reply.to_string()).into_response()
        }
        None => (StatusCode::NO_CONTENT, CORS).into_response(),
    }
}

/// Returns nothing when the body holds only notifications.
fn answer_body(devnet: &Devnet, body: &[u8]) -> Option<Value> {
    match serde_json::from_slice(body) {
        Err(error) => Some(failure(RpcError::parse(error))),
        Ok(Value::Array(batch)) if !batch.is_empty() => {
            let replies: Vec<_> =
                batch.into_iter().filter_map(|request| answer(devnet, request)).collect();
            (!replies.is_empty()).then_some(replies.into())
        }
        Ok(request) => answer(devnet, request),
    }
}

fn answer(devnet: &Devnet, mut request: Value) -> Option<Value> {
    let mut take = |key| request.get_mut(key).map(Value::take);
    let (id, params) = (take("id"), take("params"));
    let Some(Value::String(method)) = take("method") else {
        return Some(reply(id.unwrap_or_default(), Err(RpcError::invalid_request())));
    };
    let result = devnet.request(&method, params.unwrap_or_default());
    Some(reply(id?, result))
}

fn reply(id: Value, result: Result<Value, RpcError>) -> Value {
    match result {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }),
    }
}

fn failure(error: RpcError) -> Value {
    reply(Value::Null, Err(error))
}
