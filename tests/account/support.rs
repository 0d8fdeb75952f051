//! What these tests share, beyond the fixture.

use alloy_primitives::{Signature, uint};
use alloy_sol_types::sol;
use serde_json::{Map, json};
use stile_client::Result;
use stile_tests::prelude::*;

sol! {
    interface ICounterparty {
        event Answered(bytes answer);

        error Declined(uint256 code);

        function callBack(bytes data) external;
        function forward(address to) external payable;
        function decline(uint256 code) external pure;
        function detect(address target, bytes4 id) external view returns (bool);
    }
}

/// Deploys a new [`ICounterparty`].
pub async fn counterparty(world: &World) -> Address {
    world.deploy_solidity("AccountMocks.sol", "Counterparty", ()).await
}

/// The error for a role that has `proofs` where it needs `needed`.
pub fn too_few(role: Role, proofs: u8, needed: u8) -> ApprovalErrors::ThresholdNotMet {
    let (proofs, needed) = (U256::from(proofs), U256::from(needed));
    ApprovalErrors::ThresholdNotMet { role: role as u8, proofs, needed }
}

/// The error for an id that no factor has.
pub fn not_found(id: u32) -> ApprovalErrors::OwnerNotFound {
    ApprovalErrors::OwnerNotFound { id: U256::from(id) }
}

/// What `transaction` would answer, were each of these addresses to have this code.
pub async fn simulate_with_code(
    world: &World,
    from: Address,
    transaction: &Transaction,
    code: &[(Address, &[u8])],
) -> Result<Bytes> {
    let replace = |&(address, code): &(Address, &[u8])| {
        (address.to_string(), json!({ "code": Bytes::copy_from_slice(code) }))
    };
    let request = json!({ "from": from, "to": transaction.to, "data": transaction.data });
    let overrides: Map<_, _> = code.iter().map(replace).collect();
    world.chain.rpc().request("eth_call", (request, "latest", overrides)).await
}

/// Some keys, and the account whose operations they sign. Everything goes through the EntryPoint.
pub struct Signers<'a> {
    world: &'a World,
    account: &'a Account,
    approvers: Vec<&'a dyn Approver>,
}

impl<'a> Signers<'a> {
    pub fn new(world: &'a World, account: &'a Account, approvers: &[&'a dyn Approver]) -> Self {
        Self { world, account, approvers: approvers.to_vec() }
    }

    /// Fails unless `calls` ran.
    pub async fn try_run(&self, calls: &[Call]) -> Result<Outcome> {
        self.world.try_execute(self.account, calls, &self.approvers).await?.executed()
    }

    pub async fn run(&self, calls: &[Call]) -> Outcome {
        self.try_run(calls).await.unwrap_or_else(|error| panic!("{error}"))
    }

    /// Has the account call one of its own functions.
    pub async fn try_set(&self, function: &impl SolCall) -> Result<Outcome> {
        self.try_run(&[self.account.self_call(function)]).await
    }

    pub async fn set(&self, function: &impl SolCall) -> Outcome {
        self.run(&[self.account.self_call(function)]).await
    }

    pub async fn try_pay(&self) -> Result<Outcome> {
        self.try_run(&payment(self.world.address())).await
    }

    /// Asserts that they can move funds.
    pub async fn assert_can_pay(&self) {
        let [payment] = payment(self.world.address());
        let (payee, value) = (payment.target, payment.value);
        self.run(&[payment]).await;
        assert_eq!(self.world.balance(payee).await, value);
    }
}

/// The other 65 bytes that `ecrecover` takes for the same signer.
pub fn high_s_twin(signature: &Signature) -> [u8; 65] {
    const ORDER: U256 =
        uint!(0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141_U256);
    Signature::new(signature.r(), ORDER - signature.s(), !signature.v()).as_bytes()
}
