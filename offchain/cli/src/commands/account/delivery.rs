//! Takes a signed request to the chain, and reports what became of it.

use alloy_primitives::{Address, B256, Bytes};
use alloy_rpc_types_eth::Log;
use serde_json::{Value, json};
use stile_client::{
    Chain, Error, Receipt, Signer, Transaction,
    account::{Account, Approver, Bundle, EntryPoint, Operation, Outcome, Stub},
    amount::Ether,
};
use stile_interface::ApprovalErrors::{ValidatorInFlight, ValidatorNotCached};

use crate::{
    bundler::Bundler,
    failure::Result,
    output::Output,
    request::{Action, Request},
    words::{self, events},
};

/// The EntryPoint refuses to pay fees to the zero address.
pub const ANYONE: Address = Address::repeat_byte(0xff);

#[derive(clap::Args)]
pub struct BundlerArgs {
    /// Send an operation through this ERC-4337 bundler, so that no key here needs ETH [default: call handleOps]
    #[arg(long, env = "STILE_BUNDLER_URL", hide_env_values = true, value_name = "URL")]
    bundler: Option<String>,
}

impl BundlerArgs {
    pub async fn connect(&self, chain: &Chain, entry_point: EntryPoint) -> Result<Option<Bundler>> {
        let Some(url) = &self.bundler else { return Ok(None) };
        Bundler::connect(url, chain, entry_point).await.map(Some)
    }
}

pub fn ensure_same_chain(request: &Request, chain: &Chain) -> Result {
    match request.domain.chain_id {
        expected if expected == chain.id() => Ok(()),
        expected => Err(Error::WrongChain { expected, actual: chain.id() }.into()),
    }
}

/// `payer` is opened only if a transaction has to be sent from here.
pub async fn deliver(
    chain: &Chain,
    request: &Request,
    signature: Bytes,
    bundler: Option<Bundler>,
    payer: impl FnOnce() -> Result<Signer>,
    output: Output,
) -> Result {
    let account = request.domain.account;
    let operation = match &request.action {
        Action::Operation(operation) => Operation { signature, ..*operation.clone() },
        Action::Call(call) => {
            Account::at(chain, account).await?;
            let transaction = Transaction::new(account, call.encode(signature));
            return print_receipt(account, &chain.send(&payer()?, transaction).await?, output);
        }
    };

    let is_uncached = match Bundle::from(&operation).simulate(chain, ANYONE).await {
        Err(error) if wants_caching(&error) && operation.init_code.is_empty() => true,
        verdict => verdict.map(|()| false)?,
    };
    let outcome = match bundler {
        Some(bundler) if !is_uncached => bundler.send(chain, &operation).await?,
        bundler => {
            let payer = payer()?;
            if is_uncached {
                cache_validators(chain, request, &payer).await?;
            }
            match bundler {
                Some(bundler) => bundler.send(chain, &operation).await?,
                None => operation.send(chain, &payer).await?,
            }
        }
    };
    print_outcome(account, &outcome.executed()?, output)
}

fn wants_caching(error: &Error) -> bool {
    error.decode::<ValidatorNotCached>().is_some() || error.decode::<ValidatorInFlight>().is_some()
}

async fn cache_validators(chain: &Chain, request: &Request, payer: &Signer) -> Result {
    let account = Account::at(chain, request.domain.account).await?;
    for (seat, holder, _) in request.roll.chosen()? {
        if let Some(credential) = holder.credential() {
            account.cache_validators(payer, &[&Stub(credential).at(seat)]).await?;
        }
    }
    Ok(())
}

fn print_outcome(account: Address, outcome: &Outcome, output: Output) -> Result {
    let transaction = outcome.receipt.transaction_hash;
    let heading =
        format!("Done in transaction {transaction}, for a fee of {}.", Ether(outcome.fee));
    let value = json!({ "operation": outcome.hash, "feeWei": outcome.fee.to_string() });
    print(account, transaction, &outcome.logs, (value, heading), output)
}

pub fn print_receipt(account: Address, receipt: &Receipt, output: Output) -> Result {
    let heading = format!("Done in transaction {}.", receipt.transaction_hash);
    print(account, receipt.transaction_hash, receipt.logs(), (json!({}), heading), output)
}

fn print(
    account: Address,
    transaction: B256,
    logs: &[Log],
    (mut value, heading): (Value, String),
    output: Output,
) -> Result {
    let notices = Vec::from_iter(logs.iter().filter_map(|log| events::notice(account, log)));
    (value["transaction"], value["events"]) = (json!(transaction), json!(notices));
    let lines = Vec::from_iter(notices.into_iter().map(|notice| notice.text));
    output.result(&value, words::list(&heading, &lines))
}
