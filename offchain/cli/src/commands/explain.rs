//! `stile explain`.

use std::path::Path;

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_sol_types::SolCall;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use stile_client::{
    Chain, Error, Transaction, UserOperation,
    account::{
        Account, Bundle, EntryPoint, Outcome, Seat, entry_point::IEntryPoint::handleOpsCall,
    },
    revert,
};

use super::account::{ANYONE, ensure_same_chain};
use crate::{
    args::{NodeArgs, value},
    failure::{Exit, Result},
    files,
    output::Output,
    request::{Action, Request},
    words::{policy, reasons},
};

/// Say which factor failed and why, in place of AA24
///
/// It exits with 0 whenever it has an answer. An operation that was refused is tried again on the chain as it is
/// now, and nothing is sent. The node sees its signature, and could send it.
#[derive(clap::Args)]
#[command(after_help = examples!("explain payment.json", "explain 0x8baa579f", "explain 0xTRANSACTION_HASH"))]
pub struct Args {
    /// Revert data, a transaction's hash, a file from --write, or a file with an operation as bundlers take it
    what: String,

    /// The EntryPoint of a bare operation: 0.7 or 0.8 [default: the account's, or 0.7 before it is deployed]
    #[arg(long, value_name = "VERSION", value_parser = value::entry_point)]
    entry_point: Option<EntryPoint>,

    #[command(flatten)]
    node: NodeArgs,
}

#[derive(Default, Serialize)]
struct Finding {
    failed: bool,
    /// The proof at fault, if it is one alone.
    culprit: Option<String>,
    /// As the contract named it.
    error: Option<String>,
    explanation: Option<String>,
}

#[derive(Debug, Deserialize)]
struct Sent {
    from: Address,
    to: Option<Address>,
    input: Bytes,
    value: U256,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let finding = if self.what.starts_with("0x") && !Path::new(&self.what).exists() {
            let data = value::hex(&self.what).map_err(|why| Exit::Usage.because(why))?;
            // Revert data is a selector and whole words, so it never has 32 bytes.
            match B256::try_from(&data[..]) {
                Ok(hash) => transaction(&self.node.connect().await?, hash).await?,
                Err(_) => Finding::reverted(&data),
            }
        } else {
            self.file(Path::new(&self.what)).await?
        };
        let parts = [&finding.culprit, &finding.error, &finding.explanation];
        let lines = Vec::from_iter(parts.into_iter().flatten().map(String::as_str));
        output.result(&finding, lines.join("\n"))
    }

    async fn file(&self, path: &Path) -> Result<Finding> {
        let text = files::read_text(path)?;
        let unreadable = |error| files::unreadable(path, error);
        if files::parse_json::<Value>(&text).map_err(unreadable)?.get("sender").is_none() {
            let request = Request::parse(&text).map_err(unreadable)?;
            return self.request(request).await;
        }
        let operation: UserOperation = files::parse_json(&text).map_err(unreadable)?;
        let chain = self.node.connect().await?;
        let entry_point = match self.entry_point {
            Some(entry_point) => entry_point,
            None => match Account::at(&chain, operation.sender).await {
                Ok(account) => account.entry_point(),
                Err(Error::CannotAuthenticate(_)) => EntryPoint::default(),
                Err(error) => return Err(error.into()),
            },
        };
        rehearse(&chain, &Bundle::from(&operation.on(entry_point, chain.id()))).await
    }

    async fn request(&self, request: Request) -> Result<Finding> {
        let signature = match request.signature() {
            Ok(signature) => signature,
            Err(failure) => return Ok(Finding::plain(true, failure.message)),
        };
        let chain = self.node.connect().await?;
        ensure_same_chain(&request, &chain)?;
        match request.action {
            Action::Operation(mut operation) => {
                operation.signature = signature;
                rehearse(&chain, &Bundle::from(&*operation)).await
            }
            Action::Call(call) => {
                let account = Account::at(&chain, request.domain.account).await?.address();
                replay(&chain, ANYONE, &Transaction::new(account, call.encode(signature))).await
            }
        }
    }
}

impl Finding {
    fn plain(failed: bool, explanation: impl ToString) -> Self {
        Self { failed, explanation: Some(explanation.to_string()), ..Self::default() }
    }

    fn reverted(data: &[u8]) -> Self {
        let (error, explanation) = (Some(revert::describe(data)), reasons::meaning(data));
        Self { failed: true, culprit: None, error, explanation }
    }
}

async fn transaction(chain: &Chain, hash: B256) -> Result<Finding> {
    let sent: Option<Sent> = chain.rpc().request("eth_getTransactionByHash", (hash,)).await?;
    let Sent { from, to, input, value } =
        sent.ok_or_else(|| Exit::Failed.because(format!("the node knows no transaction {hash}")))?;
    let receipt = chain.wait_for_receipt(hash).await?;
    if receipt.status() {
        let outcomes = EntryPoint::ALL.into_iter().flat_map(|it| Outcome::all_in(&receipt, it));
        return Ok(match outcomes.map(Outcome::executed).find_map(Result::err) {
            Some(Error::OperationReverted { hash, data }) => Finding {
                culprit: Some(format!("a call of operation {hash}")),
                ..Finding::reverted(&data)
            },
            Some(error) => Finding::plain(true, error),
            None => Finding::plain(false, "it succeeded, as did any operation in it"),
        });
    }
    let to =
        to.ok_or_else(|| Exit::Failed.because("that transaction failed to create a contract"))?;
    match (EntryPoint::at(to), handleOpsCall::abi_decode(&input)) {
        (Ok(entry_point), Ok(handleOpsCall { ops, .. })) => {
            let operations = ops.into_iter().map(Into::into).collect();
            rehearse(chain, &Bundle { entry_point, operations }).await
        }
        _ => replay(chain, from, &Transaction::new(to, input).value(value)).await,
    }
}

async fn replay(chain: &Chain, from: Address, transaction: &Transaction) -> Result<Finding> {
    match chain.simulate(from, transaction, None).await {
        Ok(_) => Ok(Finding::plain(false, "it would succeed now")),
        Err(Error::Reverted(data)) => Ok(Finding::reverted(&data)),
        Err(error) => Err(error.into()),
    }
}

async fn rehearse(chain: &Chain, bundle: &Bundle) -> Result<Finding> {
    let refusal = match bundle.simulate(chain, ANYONE).await {
        Ok(()) => return Ok(Finding::plain(false, "the EntryPoint would accept it now")),
        Err(Error::OperationRefused(refusal)) => refusal,
        Err(Error::Reverted(data)) => return Ok(Finding::reverted(&data)),
        Err(error @ Error::CannotAuthenticate(_)) => return Ok(Finding::plain(true, error)),
        Err(error) => return Err(error.into()),
    };
    let mut finding = Finding::reverted(&refusal.reason);
    if let Some(code) = refusal.code.filter(|_| refusal.reason.is_empty()) {
        finding.explanation = reasons::of_code(&code);
        finding.error = Some(code.escape_debug().to_string());
    }
    if let Some((seat, operation)) = refusal.culprit.zip(bundle.operations.get(refusal.index)) {
        let known = holder(chain, operation.sender, seat).await;
        finding.culprit = Some(known.unwrap_or_else(|| seat.to_string()));
    }
    if bundle.operations.len() > 1 {
        let seat = finding.culprit.map(|seat| format!(", {seat}")).unwrap_or_default();
        finding.culprit = Some(format!("operation {} of the bundle{seat}", refusal.index));
    }
    Ok(finding)
}

/// Who sits in `seat`, if the account is there to be asked.
async fn holder(chain: &Chain, account: Address, seat: Seat) -> Option<String> {
    let current = Account::at(chain, account).await.ok()?.policy().await.ok()?;
    match seat {
        Seat::Factor(id) => current.members.iter().find(|member| member.id == id).map(|member| {
            let (role, factor) = (policy::role(member.record.role), member.factor());
            format!("{role} {id} ({})", policy::factor(&factor))
        }),
        Seat::Hook(index) => current.hooks.get(usize::from(index)).copied().map(policy::hook),
        Seat::Session(_) => None,
    }
}
