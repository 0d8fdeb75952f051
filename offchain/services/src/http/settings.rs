//! Where a service listens, and what it allows its clients.

use std::{
    net::{Ipv4Addr, SocketAddr},
    time::Duration,
};

/// How a service faces the network.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Where to listen. By default, a free port of loopback.
    pub address: SocketAddr,
    /// How many proxies, each of which appends to `X-Forwarded-For`, every request passes.
    pub trusted_proxies: usize,
    /// How many connections may be open.
    pub max_connections: usize,
    /// How long a client may idle, or take over its headers, over its body, or over reading a response.
    pub client_timeout: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            address: (Ipv4Addr::LOCALHOST, 0).into(),
            trusted_proxies: 0,
            // Under the usual limit of 1,024 open files, this leaves some for the database.
            max_connections: 960,
            client_timeout: Duration::from_secs(10),
        }
    }
}
