//! The chains that Stile knows by name.

use std::fmt;

use stile_entry_points::DEV_CHAIN_ID;

/// A chain with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    /// Its name on a command line.
    pub name: &'static str,
    /// Its name in a sentence.
    pub title: &'static str,
    /// Its chain id.
    pub id: u64,
    /// A node that serves it to anyone.
    pub rpc: &'static str,
}

impl Network {
    /// The Nitro devnode, or the devnet.
    pub const DEV: Self =
        Self { name: "dev", title: "a dev chain", id: DEV_CHAIN_ID, rpc: "http://127.0.0.1:8547" };

    /// Every named chain.
    pub const ALL: [Self; 4] = [
        Self {
            name: "arbitrum-one",
            title: "Arbitrum One",
            id: 42_161,
            rpc: "https://arb1.arbitrum.io/rpc",
        },
        Self {
            name: "arbitrum-nova",
            title: "Arbitrum Nova",
            id: 42_170,
            rpc: "https://nova.arbitrum.io/rpc",
        },
        Self {
            name: "arbitrum-sepolia",
            title: "Arbitrum Sepolia",
            id: 421_614,
            rpc: "https://sepolia-rollup.arbitrum.io/rpc",
        },
        Self::DEV,
    ];

    /// The chain with this id, if it has a name.
    pub fn with_id(id: u64) -> Option<Self> {
        Self::ALL.into_iter().find(|network| network.id == id)
    }
}

/// Displays a chain id, with the chain's name when it has one.
#[derive(Clone, Copy, Debug)]
pub struct ChainName(pub u64);

impl fmt::Display for ChainName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Network::with_id(self.0) {
            Some(Network { title, id, .. }) => write!(f, "{title} ({id})"),
            None => write!(f, "chain {}", self.0),
        }
    }
}
