//! The canonical ERC-4337 EntryPoints, and what a dev chain needs to deploy them.
//!
//! Their bytecode is GPL, so this crate holds none of it: [`Version::init_code`] takes it from npm at run time.

mod cache;
mod npm;

use std::{fmt, io, path::PathBuf};

use alloy_primitives::{Address, B256, Bytes, U256, address, b256, hex, uint};

/// The chain id of the Nitro devnode.
pub const DEV_CHAIN_ID: u64 = 412_346;

/// The funded key of the Nitro devnode. It is public knowledge: never send it real funds.
pub const DEV_KEY: B256 =
    b256!("0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659");

/// The address of [`DEV_KEY`].
pub const DEV_ADDRESS: Address = address!("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E");

/// The CREATE2 deployer. Its calldata is a 32-byte salt followed by init code.
pub const CREATE2_DEPLOYER: Address = address!("0x4e59b44847b379578588920cA78FbF26c0B4956C");

/// The keyless signer of [`CREATE2_DEPLOYER_TRANSACTION`].
pub const CREATE2_DEPLOYER_SIGNER: Address = address!("0x3fAB184622Dc19b6109349B94811493BF2a45362");

/// The balance, in wei, that [`CREATE2_DEPLOYER_SIGNER`] needs: 100,000 gas at 100 gwei.
pub const CREATE2_DEPLOYER_FUNDING: U256 = uint!(10_000_000_000_000_000_U256);

/// The presigned transaction that creates [`CREATE2_DEPLOYER`]. It has no chain id, so it is valid on any chain.
pub const CREATE2_DEPLOYER_TRANSACTION: &[u8] = &hex!(
    "f8a58085174876e800830186a08080b853604580600e600039806000f350fe7fffffffffffffffffffffffffffffffff"
    "ffffffffffffffffffffffffffffffe03601600081602082378035828234f58015156039578182fd5b80825250505060"
    "14600cf31ba02222222222222222222222222222222222222222222222222222222222222222a0222222222222222222"
    "2222222222222222222222222222222222222222222222"
);

/// Why an EntryPoint's bytecode could not be had.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// `npm` is not on the `PATH`.
    #[error("npm is needed to download {package}, and was not found: install Node.js")]
    NpmMissing {
        /// The package that was wanted.
        package: &'static str,
    },
    /// `npm` failed, or gave something other than the package.
    #[error("could not download {package} with npm: {reason}")]
    Download {
        /// The package that was wanted.
        package: &'static str,
        /// What went wrong.
        reason: String,
    },
    /// The package's bytecode is not the canonical one.
    #[error("the downloaded EntryPoint {0} does not deploy to its canonical address")]
    NotCanonical(Version),
    /// The cache cannot be written.
    #[error("cannot write to {}: {source}; set STILE_CACHE_DIR to a writable directory", .directory.display())]
    Cache {
        /// The cache directory.
        directory: PathBuf,
        /// What went wrong.
        source: io::Error,
    },
}

/// A release of the EntryPoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    /// EntryPoint 0.7.
    V07,
    /// EntryPoint 0.8.
    V08,
}

impl Version {
    /// Every release, oldest first.
    pub const ALL: [Self; 2] = [Self::V07, Self::V08];

    /// Its address on every chain.
    pub const fn address(self) -> Address {
        match self {
            Self::V07 => address!("0x0000000071727De22E5E9d8BAf0edAc6f37da032"),
            Self::V08 => address!("0x4337084D9E255Ff0702461CF8895CE9E3b5Ff108"),
        }
    }

    /// The salt with which [`CREATE2_DEPLOYER`] puts it at [`Self::address`].
    pub const fn salt(self) -> B256 {
        match self {
            Self::V07 => {
                b256!("0x90d8084deab30c2a37c45e8d47f49f2f7965183cb6990a98943ef94940681de3")
            }
            Self::V08 => {
                b256!("0x0a59dbff790c23c976a548690c27297883cc66b4c67024f9117b0238995e35e9")
            }
        }
    }

    /// Its init code, from the user's cache or else from npm, checked against [`Self::address`].
    ///
    /// The first call blocks on the download. `STILE_CACHE_DIR` overrides where the cache is.
    ///
    /// # Errors
    ///
    /// When npm is missing or fails, the bytecode is not canonical, or the cache cannot be written.
    pub fn init_code(self) -> Result<Bytes, Error> {
        cache::read_or_download(&cache::directory(), self, npm::download)
    }

    fn is_created_by(self, init_code: &[u8]) -> bool {
        CREATE2_DEPLOYER.create2_from_code(self.salt(), init_code) == self.address()
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V07 => "0.7",
            Self::V08 => "0.8",
        })
    }
}
