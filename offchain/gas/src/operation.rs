//! Measuring one operation, in the same way for every subject.

use alloy_primitives::{Address, Bytes, U256, aliases::U192};
use anyhow::{Context, Result, ensure};
use stile_client::{
    Transaction,
    account::{Bundle, EntryPoint, Operation, Outcome, entry_point::IEntryPoint::getNonceCall},
};
use stile_interface::Call;

use crate::{
    Bench, Case, Figure, Measurement, Scenario, calldata,
    keys::{Keys, has_no_zero},
    payments::Payments,
};

const VERIFICATION_GAS: u128 = 1_000_000;
/// For the operation before the measured one, which may deploy an account with 30 factors.
const SET_UP_VERIFICATION_GAS: u128 = 10_000_000;
const CALL_GAS: u128 = 500_000;
/// Each draft adds one to it, which changes the signatures and makes no byte zero.
const PRE_VERIFICATION_GAS: u128 = 60_000;
/// How often the measured operation is signed.
const DRAFTS: u128 = 11;
/// 0.2 gwei, twice a dev chain's price.
const MAX_FEE_PER_GAS: u128 = 200_000_000;

/// An account of any subject, with the keys that sign for it.
pub trait Wallet: Sized {
    /// One for `scenario` that is not deployed yet.
    async fn new(bench: &Bench, scenario: Scenario, keys: &mut Keys) -> Result<Self>;

    fn address(&self) -> Address;

    /// The `initCode` that deploys it.
    fn init_code(&self) -> Bytes;

    /// The `callData` that makes `calls`.
    fn call_data(&self, calls: &[Call]) -> Bytes;

    fn sign(&self, operation: &Operation) -> Result<Bytes>;

    /// Does what `initCode` cannot, once it has funds.
    async fn set_up(&mut self, _: &Bench, _: &Payments) -> Result<()> {
        Ok(())
    }
}

pub async fn measure<W: Wallet>(bench: &Bench, case: Case, profile: bool) -> Result<Measurement> {
    let mut keys = bench.keys(&case.to_string());
    let mut wallet = W::new(bench, case.scenario, &mut keys).await?;
    while !has_no_zero(wallet.address()) {
        wallet = W::new(bench, case.scenario, &mut keys).await?;
    }
    let payments = Payments::of(bench, case.scenario).await?;
    payments.fund(bench, wallet.address()).await?;
    wallet.set_up(bench, &payments).await?;

    if case.scenario != Scenario::Create {
        // A first use fills storage: the nonce, the payee's tokens, a session's spending.
        let first = next_operation(bench, &wallet, &payments).await?;
        let first = Operation { verification_gas: SET_UP_VERIFICATION_GAS, ..first };
        execute(bench, signed(bench, &wallet, first)?, &payments).await?;
    }

    let operation = next_operation(bench, &wallet, &payments).await?;
    let draft = |index| {
        let pre_verification_gas = PRE_VERIFICATION_GAS + index;
        signed(bench, &wallet, Operation { pre_verification_gas, ..operation.clone() })
    };
    let (transaction, bytes) = calldata::choose((0..DRAFTS).map(draft).collect::<Result<_>>()?)?;
    let profile = if profile { Some(bench.profile_of(&transaction).await?) } else { None };
    let gas = execute(bench, transaction, &payments).await?;
    Ok(Measurement { figure: Figure { case, gas, bytes }, profile })
}

async fn next_operation(
    bench: &Bench,
    wallet: &impl Wallet,
    payments: &Payments,
) -> Result<Operation> {
    let (entry_point, sender) = (EntryPoint::V07, wallet.address());
    let get_nonce = getNonceCall { sender, key: U192::ZERO };
    let is_deployed = bench.chain.has_code(sender).await?;
    Ok(Operation {
        entry_point,
        chain_id: bench.chain.id(),
        sender,
        nonce: bench.chain.call(entry_point.address(), &get_nonce).await?,
        init_code: if is_deployed { Bytes::new() } else { wallet.init_code() },
        call_data: wallet.call_data(&payments.calls()),
        verification_gas: VERIFICATION_GAS,
        call_gas: CALL_GAS,
        pre_verification_gas: PRE_VERIFICATION_GAS,
        max_fee_per_gas: MAX_FEE_PER_GAS,
        ..Operation::default()
    })
}

fn signed(bench: &Bench, wallet: &impl Wallet, operation: Operation) -> Result<Transaction> {
    let operation = Operation { signature: wallet.sign(&operation)?, ..operation };
    Ok(Bundle::from(&operation).transaction(bench.sender.address()))
}

/// The gas of `transaction`, which counts only if every payment arrived.
async fn execute(bench: &Bench, transaction: Transaction, payments: &Payments) -> Result<u64> {
    let before = payments.received(bench).await?;
    let receipt = bench.send(transaction).await?;
    let outcome = Outcome::all_in(&receipt, EntryPoint::V07).pop();
    outcome.context("the EntryPoint reported no operation")?.executed()?;
    let (paid, due) = (payments.received(bench).await? - before, payments.payees.len());
    ensure!(paid == U256::from(due), "{paid} of {due} payments arrived");
    Ok(receipt.gas_used)
}
