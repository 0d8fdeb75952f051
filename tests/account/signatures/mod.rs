//! What validation makes of a signature.

mod damaged;
mod forms;
mod rules;
mod stubs;
mod thresholds;

use stile_client::Result;
use stile_tests::prelude::*;

/// What the EntryPoint makes of `operation` under `signature`. It sends nothing.
async fn simulate(world: &World, operation: &Operation, signature: &[u8]) -> Result<()> {
    let operation = Operation { signature: signature.to_vec().into(), ..operation.clone() };
    Bundle::from(&operation).simulate(&world.chain, world.sender.address()).await
}

/// The `signatureData` that `approver` gives for `operation`.
fn signature_data(account: &Account, operation: &Operation, approver: &dyn Approver) -> Bytes {
    approver.prove(&account.domain(), &operation.message()).unwrap().signature_data()
}
