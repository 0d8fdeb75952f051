//! Which addresses are on the public internet, by IANA's special-purpose registries.

use std::{
    io,
    net::{IpAddr, SocketAddr},
    sync::LazyLock,
};

use ipnet::IpNet;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};

const NOT_GLOBAL: [&str; 21] = [
    "0.0.0.0/8",
    "10.0.0.0/8",
    "100.64.0.0/10",
    "127.0.0.0/8",
    "169.254.0.0/16",
    "172.16.0.0/12",
    "192.0.0.0/24",
    "192.0.2.0/24",
    "192.88.99.0/24",
    "192.168.0.0/16",
    "198.18.0.0/15",
    "198.51.100.0/24",
    "203.0.113.0/24",
    "224.0.0.0/3",
    // All of IPv6 outside 2000::/3, which takes in the forms that wrap an IPv4 address.
    "::/3",
    "4000::/2",
    "8000::/1",
    "2001::/23",
    "2001:db8::/32",
    "2002::/16",
    "3fff::/20",
];

/// Whether `address` is an ordinary address on the public internet.
pub fn is_global(address: IpAddr) -> bool {
    static NETS: LazyLock<[IpNet; NOT_GLOBAL.len()]> =
        LazyLock::new(|| NOT_GLOBAL.map(|net| net.parse().expect("the table holds networks")));
    !NETS.iter().any(|net| net.contains(&address))
}

/// The global addresses of `host`. It fails if there is none.
pub async fn resolve_global(host: &str) -> io::Result<Vec<SocketAddr>> {
    let found = tokio::net::lookup_host((host, 0)).await?;
    let global = Vec::from_iter(found.filter(|address| is_global(address.ip())));
    match global.is_empty() {
        true => Err(io::Error::other("its name leads to no public address")),
        false => Ok(global),
    }
}

/// The connection is made to what this returns, so a name cannot change after it was checked.
pub(super) struct GlobalOnly;

impl Resolve for GlobalOnly {
    fn resolve(&self, name: Name) -> Resolving {
        Box::pin(
            async move { Ok(Box::new(resolve_global(name.as_str()).await?.into_iter()) as Addrs) },
        )
    }
}
