//! The passkey validator, and the software P-256 verifier behind it.

mod crafted;
mod recorded;
mod software;

use stile_client::{Result, account::AbiAssertion};
use stile_tests::prelude::*;

/// The call of `verify` with the assertion as six values.
fn verification(
    key: &[u8],
    challenge: &[u8],
    assertion: &AbiAssertion,
    require_user_verification: bool,
) -> IPasskeyValidator::verifyCall {
    IPasskeyValidator::verifyCall {
        publicKey: key.to_vec().into(),
        challenge: challenge.to_vec().into(),
        signatureData: assertion.abi_encode_params().into(),
        requireUserVerification: require_user_verification,
    }
}

async fn verify(world: &World, call: &IPasskeyValidator::verifyCall) -> Result<()> {
    world.chain.call(world.deployment.passkey_validator, call).await.map(drop)
}
