//! Loopback servers that stand in for relays and hosts.

use std::{net::Ipv4Addr, sync::LazyLock};

use axum::Router;
use tokio::{
    io::copy_bidirectional,
    net::{TcpListener, TcpStream},
    runtime::Runtime,
    sync::watch,
};

use crate::support::Service;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

fn bind() -> (TcpListener, String) {
    let listener = RUNTIME.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    (listener, url)
}

/// Returns its URL.
pub fn serve(routes: Router) -> String {
    let (listener, url) = bind();
    RUNTIME.spawn(axum::serve(listener, routes).into_future());
    url
}

/// Hands each connection to `handle`, and returns its URL.
pub fn serve_raw<F>(handle: impl Fn(TcpStream) -> F + Send + 'static) -> String
where
    F: Future<Output: Send> + Send + 'static,
{
    let (listener, url) = bind();
    RUNTIME.spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(handle(stream));
        }
    });
    url
}

/// A way to a relay that can go down and come back. It keeps its port, which another test could take.
pub struct Gate {
    pub url: String,
    is_up: watch::Sender<bool>,
}

impl Gate {
    pub fn to(relay: &Service) -> Self {
        let (is_up, watcher) = watch::channel(true);
        let address = relay.url.trim_start_matches("http://").to_owned();
        let url = serve_raw(move |mut client| {
            let (mut watcher, address) = (watcher.clone(), address.clone());
            async move {
                let pass = async {
                    copy_bidirectional(&mut client, &mut TcpStream::connect(address).await?).await
                };
                tokio::select! {
                    biased;
                    _ = watcher.wait_for(|is_up| !is_up) => {}
                    _ = pass => {}
                }
            }
        });
        Self { url, is_up }
    }

    pub fn set_up(&self, is_up: bool) {
        self.is_up.send_replace(is_up);
    }
}
