//! From a command's call to an operation that is priced and can be paid for.

use alloy_primitives::{Address, Bytes, U256, aliases::U192};
use alloy_sol_types::SolCall;
use stile_client::{
    Error,
    account::{Account, Operation, Options, Paymaster, Stub},
    amount::{self, Ether},
};
use stile_interface::Call;

use super::{acting::Acting, asking::AskingArgs, delivery::BundlerArgs};
use crate::{
    args::{PasswordArgs, address, value},
    failure::{Exit, Result},
    keystore::Key,
    output::Output,
    request::{Action, Roll},
};

/// What every command that makes an operation takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Operation")]
pub struct Operating {
    /// Sign as the key of this session
    #[arg(long, value_name = "ID")]
    session: Option<u32>,

    /// Refuse an operation that could cost more than this
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    max_fee: Option<U256>,

    /// A tip for each unit of gas, if the bundler wants one
    #[arg(long, default_value = "0", value_name = "AMOUNT", value_parser = value::small_amount)]
    priority_fee: u128,

    /// Operations with different keys do not wait for each other
    #[arg(long, default_value_t = 0, value_name = "N")]
    nonce_key: u64,

    /// A paymaster that pays the fee
    #[arg(long, value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    paymaster: Option<Address>,

    /// What the paymaster wants to be told
    #[arg(long, value_name = "HEX", value_parser = value::hex, requires = "paymaster")]
    paymaster_data: Option<Bytes>,

    #[command(flatten)]
    bundler: BundlerArgs,

    #[command(flatten)]
    asking: AskingArgs,

    #[command(flatten)]
    acting: Acting,
}

impl Operating {
    pub async fn open(&self) -> Result<Account> {
        self.acting.account.open().await
    }

    pub fn password(&self) -> &PasswordArgs {
        &self.acting.key.password
    }

    /// Has the account call one of its own functions.
    pub async fn set(&self, account: &Account, function: &impl SolCall, output: Output) -> Result {
        self.execute(account, account.self_call(function), output).await
    }

    pub async fn execute(&self, account: &Account, call: Call, output: Output) -> Result {
        let roll = match self.session {
            Some(id) => match account.session(id).await? {
                Some(granted) => Roll::of_session(id, &granted.session.key),
                None => {
                    return Err(Exit::Failed.because(format!("the account has no session {id}")));
                }
            },
            None => self.acting.signers.roll(account).await?.full_policy(),
        };
        let asking = self.asking.ask_authenticators.then_some(&self.asking);
        let hands = self.acting.hands(account, &roll, asking)?;
        let bundler = self.bundler.connect(account.chain(), account.entry_point()).await?;

        let value = call.value;
        let mut operation = self.build(account, call, &roll, &hands.keys).await?;
        if let Some(bundler) = &bundler {
            bundler.raise_limits(&mut operation).await?;
        }
        if let Some(limit) = self.max_fee.filter(|&limit| operation.max_cost() > limit) {
            let (fee, limit) = (Ether(operation.max_cost()), Ether(limit));
            return Err(
                Exit::Declined.because(format!("it could cost {fee}, and --max-fee is {limit}"))
            );
        }
        ensure_funds(account, value, &operation).await?;

        let action = Action::Operation(Box::new(operation));
        let request = self.acting.request(account, action, roll).await?;
        self.acting.conclude(account, request, hands, bundler, output).await
    }

    async fn build(
        &self,
        account: &Account,
        call: Call,
        roll: &Roll,
        keys: &[Key],
    ) -> Result<Operation> {
        let seats = roll.dearest(keys)?.into_iter();
        let stubs =
            Vec::from_iter(seats.filter_map(|(seat, it)| Some((seat, Stub(it.credential()?)))));
        let data = self.paymaster_data.clone().unwrap_or_default();
        let options = Options {
            nonce_key: U192::from(self.nonce_key),
            paymaster: self.paymaster.map(|address| Paymaster { data, ..Paymaster::new(address) }),
            max_priority_fee_per_gas: self.priority_fee,
            ..Options::default()
        };

        let (value, calls) = (call.value, [call]);
        account.chain().ensure_funds(account.address(), value).await?;
        match account.build_for(&calls, &stubs, &options).await {
            // A payment that leaves nothing for the fee fails without a word.
            Err(Error::Reverted(reason)) if reason.is_empty() => {
                let unchecked = Options { call_gas: Some(0), ..options };
                let cheapest = account.build_for(&calls, &stubs, &unchecked).await?;
                ensure_funds(account, value, &cheapest).await?;
                Err(Error::Reverted(reason).into())
            }
            built => Ok(built?),
        }
    }
}

async fn ensure_funds(account: &Account, value: U256, operation: &Operation) -> Result {
    let fee = account.prefund(operation).await?;
    Ok(account.chain().ensure_funds(account.address(), value.saturating_add(fee)).await?)
}
