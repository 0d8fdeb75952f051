//! The Solidity accounts that Stile is compared with. All of their code comes from npm.

mod libraries;
mod safe;
mod simple;

use std::{fs, path::Path};

use alloy_primitives::{Address, Bytes};
use alloy_sol_types::{SolCall, SolValue};
use anyhow::{Context, Result};
use serde::Deserialize;
use stile_client::account::EcdsaKey;

pub use self::{
    libraries::{LibraryAccount, OpenZeppelin, Solady},
    safe::Safe,
    simple::Simple,
};
use crate::{Bench, ROOT, Scenario, keys::Keys};

/// An account's address, and the `initCode` that puts it there.
struct Creation {
    address: Address,
    init_code: Bytes,
}

impl Creation {
    async fn by(
        bench: &Bench,
        factory: Address,
        create: impl SolCall<Return = Address>,
    ) -> Result<Self> {
        let init_code = [factory.as_slice(), &create.abi_encode()].concat().into();
        Ok(Self { address: bench.chain.call(factory, &create).await?, init_code })
    }
}

/// The key that signs beside the passkey, if `scenario` has one.
fn second_key(scenario: Scenario, keys: &mut Keys) -> Option<EcdsaKey> {
    matches!(scenario, Scenario::PasskeyEcdsa | Scenario::Create).then(|| keys.ecdsa())
}

/// Deploys the bytecode that a package publishes in `artifact`.
async fn published(bench: &Bench, artifact: &str, arguments: &[Address]) -> Result<Address> {
    #[derive(Deserialize)]
    struct Artifact {
        bytecode: Bytes,
    }
    let json = fs::read(Path::new(ROOT).join("node_modules").join(artifact))
        .with_context(|| format!("could not read {artifact}: run scripts/setup"))?;
    construct(bench, &serde_json::from_slice::<Artifact>(&json)?.bytecode, arguments).await
}

async fn construct(bench: &Bench, bytecode: &[u8], arguments: &[Address]) -> Result<Address> {
    let arguments: Vec<_> = arguments.iter().flat_map(Address::abi_encode).collect();
    bench.contract(&[bytecode, &arguments].concat()).await
}
