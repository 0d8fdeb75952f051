//! A request as a JSON file. It holds no hash and no description, which could lie about the rest.

use std::path::{Path, PathBuf};

use alloy_primitives::{Address, Bytes};
use serde::{Deserialize, Serialize};
use stile_client::{SignedCall, UserOperation, account::EntryPoint};
use stile_core::typed_data::Domain;

use super::{Action, Request, Roll};
use crate::{
    failure::{Exit, Result},
    files,
};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct File {
    version: u32,
    chain_id: u64,
    account: Address,
    #[serde(skip_serializing_if = "Option::is_none")]
    entry_point: Option<Address>,
    #[serde(skip_serializing_if = "Option::is_none")]
    user_operation: Option<UserOperation>,
    /// Calldata for the account, with an empty signature.
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<Bytes>,
    voucher_expiry: u64,
    approvals: Roll,
}

impl Request {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read_text(path)?).map_err(|reason| files::unreadable(path, reason))
    }

    /// Reads copies of one request, and gathers their proofs.
    pub fn read_joined(first: &Path, others: &[PathBuf]) -> Result<Self> {
        let mut request = Self::read(first)?;
        for path in others {
            let other = Self::read(path)?;
            if other.message().hash != request.message().hash {
                let (first, path) = (first.display(), path.display());
                return Err(Exit::Usage.because(format!(
                    "{path} is not a copy of {first}: they ask for different things"
                )));
            }
            request.roll.join(&other.roll);
        }
        Ok(request)
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let file: File = files::parse_json(text)?;
        if file.version != VERSION {
            return Err(format!(
                "it has version {}, and this command reads {VERSION}",
                file.version
            ));
        }
        let action = match (file.entry_point, file.user_operation, file.call) {
            (Some(entry_point), Some(operation), None) => {
                let entry_point =
                    EntryPoint::at(entry_point).map_err(|_| "`entryPoint` is not 0.7 or 0.8")?;
                if operation.sender != file.account {
                    return Err("`sender` is not `account`".to_owned());
                }
                Action::Operation(Box::new(operation.on(entry_point, file.chain_id)))
            }
            (None, None, Some(call)) => Action::Call(
                SignedCall::decode(&call)
                    .ok_or("`call` is no batch, proposal, veto, freeze or unfreeze")?,
            ),
            _ => return Err("it needs `entryPoint` and `userOperation`, or else `call`".to_owned()),
        };
        let domain = Domain { chain_id: file.chain_id, account: file.account };
        Ok(Self { domain, action, voucher_expiry: file.voucher_expiry, roll: file.approvals })
    }

    pub fn to_json(&self) -> Result<String> {
        let (operation, call) = match &self.action {
            Action::Operation(operation) => (Some(&**operation), None),
            Action::Call(call) => (None, Some(call.encode(Bytes::new()))),
        };
        let file = File {
            version: VERSION,
            chain_id: self.domain.chain_id,
            account: self.domain.account,
            entry_point: operation.map(|operation| operation.entry_point.address()),
            user_operation: operation.map(UserOperation::without_signature),
            call,
            voucher_expiry: self.voucher_expiry,
            approvals: self.roll.clone(),
        };
        serde_json::to_string_pretty(&file).map_err(|error| Exit::Failed.because(error))
    }
}
