//! From a command's intent to an approved request, which is then sent or written to a file.

use std::path::PathBuf;

use alloy_primitives::{Address, Bytes, U256, aliases::U192};
use alloy_sol_types::SolCall;
use stile_client::{
    Error, SignedCall, Signer,
    account::{Account, Approver, EcdsaKey, Operation, Options, Paymaster, Stub},
    amount::{self, Ether},
};
use stile_interface::Call;

use super::delivery::{BundlerArgs, deliver};
use crate::{
    args::{AccountArgs, KeyArgs, SignerArgs, address, value},
    bundler::Bundler,
    failure::{Exit, Result},
    files,
    keystore::Key,
    output::Output,
    request::{Action, Request, Roll},
    spending::SpendingArgs,
};

/// What every command that needs an approval takes.
#[derive(clap::Args)]
pub struct Acting {
    #[command(flatten)]
    pub signers: SignerArgs,

    /// Send nothing: write the request to this new file, with the signatures of any --signer, for others to sign
    #[arg(long, value_name = "FILE", help_heading = "Approval", conflicts_with = "dry_run")]
    write: Option<PathBuf>,

    #[command(flatten)]
    pub account: AccountArgs,

    #[command(flatten)]
    pub key: KeyArgs,

    #[command(flatten)]
    spending: SpendingArgs,
}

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
    acting: Acting,
}

/// The keys that approve here, and the one that pays if it had to be opened for that.
struct Hands {
    keys: Vec<Key>,
    payer: Option<Signer>,
}

impl Acting {
    /// The account, which must exist: anyone may send these calls, but they cannot deploy it.
    pub async fn open(&self) -> Result<Account> {
        let account = self.account.open().await?;
        match account.is_deployed().await? {
            true => Ok(account),
            false => Err(Error::NotDeployed(account.address()).into()),
        }
    }

    /// Has `roll` approve `call`.
    pub async fn call(
        &self,
        account: &Account,
        call: SignedCall,
        roll: Roll,
        output: Output,
    ) -> Result {
        let hands = self.hands(account, &roll)?;
        let request = self.request(account, Action::Call(call), roll).await?;
        self.conclude(account, request, hands, None, output).await
    }

    fn is_sending(&self) -> bool {
        self.write.is_none() && !self.spending.dry_run
    }

    fn hands(&self, account: &Account, roll: &Roll) -> Result<Hands> {
        self.write.as_deref().map_or(Ok(()), files::ensure_absent)?;
        let keys = self.signers.open(&self.key.password, account.chain().id())?;
        let mut hands = Hands { keys, payer: None };
        if hands.keys.is_empty() && self.is_sending() {
            let payer = self.key.signer(account.chain())?;
            hands = Hands { keys: vec![Key::Ecdsa(EcdsaKey(payer.clone()))], payer: Some(payer) };
        }
        roll.check_keys(&hands.keys, self.is_sending()).map(|()| hands)
    }

    async fn request(&self, account: &Account, action: Action, roll: Roll) -> Result<Request> {
        let voucher_expiry = self.signers.deadline(account).await?;
        Ok(Request { domain: account.domain(), action, voucher_expiry, roll })
    }

    /// Nothing is signed before the yes, since whoever sees a signature can send it.
    async fn conclude(
        &self,
        account: &Account,
        mut request: Request,
        Hands { keys, payer }: Hands,
        bundler: Option<Bundler>,
        output: Output,
    ) -> Result {
        if self.spending.dry_run {
            return request.print(output);
        }
        let chain = account.chain();
        if !keys.is_empty() {
            self.spending.confirm(chain.id(), &request.describe())?;
            request.sign(&keys)?;
        }
        if let Some(path) = &self.write {
            files::create(path, &request.to_json()?)?;
            return request.print(output);
        }
        let payer = || payer.map_or_else(|| self.key.signer(chain), Ok);
        deliver(chain, &request, bundler, payer, output).await
    }
}

impl Operating {
    pub async fn open(&self) -> Result<Account> {
        self.acting.account.open().await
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
        let hands = self.acting.hands(account, &roll)?;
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
        let seated = Vec::from_iter(stubs.iter().map(|(seat, stub)| stub.at(*seat)));
        let approvers = Vec::from_iter(seated.iter().map(|seated| seated as &dyn Approver));
        let data = self.paymaster_data.clone().unwrap_or_default();
        let options = Options {
            nonce_key: U192::from(self.nonce_key),
            paymaster: self.paymaster.map(|address| Paymaster { data, ..Paymaster::new(address) }),
            max_priority_fee_per_gas: self.priority_fee,
            ..Options::default()
        };

        let (value, calls) = (call.value, [call]);
        account.chain().ensure_funds(account.address(), value).await?;
        match account.build(&calls, &approvers, &options).await {
            // A payment that leaves nothing for the fee fails without a word.
            Err(Error::Reverted(reason)) if reason.is_empty() => {
                let unchecked = Options { call_gas: Some(0), ..options };
                let cheapest = account.build(&calls, &approvers, &unchecked).await?;
                ensure_funds(account, value, &cheapest).await?;
                Err(Error::Reverted(reason).into())
            }
            built => Ok(built?),
        }
    }
}

async fn ensure_funds(account: &Account, value: U256, operation: &Operation) -> Result {
    let fee = match operation.paymaster {
        Some(_) => U256::ZERO,
        None => operation.max_cost().saturating_sub(account.deposit().await?),
    };
    Ok(account.chain().ensure_funds(account.address(), value.saturating_add(fee)).await?)
}
