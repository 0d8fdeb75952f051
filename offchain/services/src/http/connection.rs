//! One client's connection, from accepting it to hanging up.

use std::{
    io::{self, Write},
    pin::Pin,
    sync::Arc,
    time::Duration,
};

use axum::{
    Router,
    http::{Request, StatusCode},
};
use hyper::{
    body::Incoming,
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncWriteExt, copy, sink},
    net::TcpStream,
    time::timeout,
};

use super::{Refusal, observer::Observer, seats::Seat, socket::Socket};
use crate::Tasks;

const MAX_HEADER_BYTES: usize = 16 * 1024;
const LINGER: Duration = Duration::from_secs(1);

/// What serves every connection.
pub struct Connections {
    pub routes: Router,
    pub observer: Arc<Observer>,
    pub tasks: Tasks,
    pub client_timeout: Duration,
}

impl Connections {
    pub async fn serve(&self, stream: TcpStream, seat: Arc<Seat>) {
        let _ = stream.set_nodelay(true);
        let routes = TowerToHyperService::new(self.routes.clone());
        let service = service_fn(|mut request: Request<Incoming>| {
            request.extensions_mut().insert(seat.clone());
            routes.call(request)
        });
        // The timeout for headers runs while a connection is idle, too.
        let mut connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(self.client_timeout)
            .max_buf_size(MAX_HEADER_BYTES)
            .serve_connection(TokioIo::new(Socket::new(stream, self.client_timeout)), service);

        let outcome = tokio::select! {
            outcome = &mut connection => Some(outcome),
            () = self.tasks.stopping() => None,
        };
        let Some(outcome) = outcome else {
            Pin::new(&mut connection).graceful_shutdown();
            let _ = connection.await;
            return;
        };
        let parts = connection.into_parts();
        let cut_short =
            outcome.is_err_and(|error| error.is_timeout()) && !parts.read_buf.is_empty();
        let last_words = if cut_short { self.refuse(&Refusal::too_slow()) } else { String::new() };
        let _ = timeout(LINGER, hang_up(parts.io.into_inner(), &last_words)).await;
    }

    /// Spends one write, which does not wait, on a connection over the cap.
    pub fn turn_away(&self, stream: TcpStream) {
        let message = "The service has too many connections. Try again later.";
        let response = self.refuse(&Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "busy", message));
        let _ = stream.into_std().and_then(|mut stream| stream.write_all(response.as_bytes()));
    }

    /// The response for a client whose request was never read.
    fn refuse(&self, refusal: &Refusal) -> String {
        self.observer.count_refusal(refusal.code);
        let body = refusal.body().to_string();
        format!(
            "HTTP/1.1 {}\r\nconnection: close\r\naccess-control-allow-origin: *\r\n\
             content-type: application/json\r\ncontent-length: {}\r\n\r\n{body}",
            refusal.status,
            body.len()
        )
    }
}

/// Closing with input unread resets the connection, and the client may lose the refusal that it was sent.
async fn hang_up(mut socket: Socket, last_words: &str) -> io::Result<u64> {
    socket.write_all(last_words.as_bytes()).await?;
    socket.shutdown().await?;
    copy(&mut socket, &mut sink()).await
}
