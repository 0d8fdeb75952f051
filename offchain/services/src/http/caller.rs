//! Who is calling, as far as limits care.

use std::{
    fmt,
    net::{IpAddr, Ipv6Addr, SocketAddr},
};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, request::Parts},
};

use super::Refusal;

/// An IPv4 address, or an IPv6 /64, since one subscriber has all of that.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Caller(IpAddr);

impl Caller {
    /// Each proxy appends its own peer to `X-Forwarded-For`, so the caller is `proxies` from the end. Anything before
    /// that is the caller's own word. Without such an entry it is `self`, the peer.
    pub(super) fn behind(self, proxies: usize, headers: &HeaderMap) -> Self {
        let lines = headers.get_all("x-forwarded-for").iter();
        let mut entries = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
        let entry = proxies.checked_sub(1).and_then(|later| entries.nth_back(later));
        entry.and_then(address).map_or(self, Self::from)
    }
}

/// Some proxies add the port.
fn address(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?.trim();
    text.parse().or_else(|_| text.parse().map(|socket: SocketAddr| socket.ip())).ok()
}

impl From<IpAddr> for Caller {
    fn from(address: IpAddr) -> Self {
        Self(match address.to_canonical() {
            IpAddr::V6(address) => {
                Ipv6Addr::from_bits(address.to_bits() & (u128::MAX << 64)).into()
            }
            v4 => v4,
        })
    }
}

impl fmt::Display for Caller {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Refusal;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Refusal> {
        let caller = request.extensions.get().copied();
        caller.ok_or_else(|| Refusal::internal("the route is not behind a Server"))
    }
}
