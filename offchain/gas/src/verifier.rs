//! Measuring the software P-256 verifier.

use alloy_primitives::{B256, Bytes};
use anyhow::{Result, ensure};
use stile_client::{Transaction, account::NativeCrypto};
use stile_core::crypto::Crypto;

use crate::{
    Bench, Case, Figure, Measurement, calldata,
    keys::{Keys, point},
};

/// Its work may depend on the signature, so the dearest of this many counts.
const SIGNATURES: usize = 4;

/// The gas of the call alone: entry, memory and ink, without the transaction around it.
pub async fn measure(bench: &Bench, case: Case, profile: bool) -> Result<Measurement> {
    let mut keys = Keys::new("verifier");
    let mut runs = Vec::new();
    for _ in 0..SIGNATURES {
        let transaction = Transaction::new(bench.deployment.p256_verifier, input(&mut keys));
        let answer = bench.chain.simulate(bench.sender.address(), &transaction, None).await?;
        ensure!(answer[..] == B256::with_last_byte(1), "it answered {answer} to a good signature");
        let receipt = bench.send(transaction.clone()).await?;
        runs.push((receipt.gas_used - calldata::intrinsic_gas(&transaction.data), transaction));
    }
    let (gas, dearest) = runs.into_iter().max_by_key(|(gas, _)| *gas).expect("it ran");
    let bytes = calldata::compressed_length(&dearest.data)?;
    let profile = if profile { Some(bench.profile_of(&dearest).await?) } else { None };
    Ok(Measurement { figure: Figure { case, gas, bytes }, profile })
}

/// `hash ‖ r ‖ s ‖ x ‖ y`, as the precompile takes them.
fn input(keys: &mut Keys) -> Bytes {
    let sha256 = |data: &[u8]| NativeCrypto.sha256(data).expect("off chain it cannot fail");
    let passkey = keys.passkey();
    let assertion = passkey.assertion(keys.word().as_slice());
    let client_data_hash = sha256(&assertion.client_data_json);
    let hash = sha256(&[&assertion.authenticator_data, client_data_hash.as_slice()].concat());
    let ([r, s], [x, y]) = (assertion.signature, point(&passkey));
    [hash.0, r, s, x.0, y.0].concat().into()
}
