//! Something for an account's signers to approve, on this machine or on several.

mod file;
mod holder;
mod roll;
mod signatory;

use alloy_primitives::Bytes;
use serde_json::json;
use stile_client::{
    SignedCall, Subject,
    account::{Operation, signature},
    network::ChainName,
    remote::SeatedProof,
};
use stile_core::{approval::Message, typed_data::Domain};

pub use self::{holder::Holder, roll::Roll, signatory::Part};
use crate::{failure::Result, keystore::Key, output::Output, words};

/// The subjects that can be sent to the chain.
pub enum Action {
    Operation(Box<Operation>),
    Call(SignedCall),
}

pub struct Request {
    pub domain: Domain,
    pub action: Action,
    /// The last second in which a validator's proof is to count.
    pub voucher_expiry: u64,
    pub roll: Roll,
}

impl Request {
    fn subject(&self) -> Subject {
        match &self.action {
            Action::Operation(operation) => Subject::Operation(operation.clone()),
            Action::Call(call) => Subject::Call(call.clone()),
        }
    }

    pub fn message(&self) -> Message {
        self.subject().message(&self.domain)
    }

    /// What the keys sign, which for a session key is not the operation's own hash.
    fn signed_message(&self) -> Message {
        let (message, first) = (self.message(), self.roll.seats().next());
        first.map_or(message, |seat| seat.message(&self.domain, &message))
    }

    pub fn sign(&mut self, keys: &[Key]) -> Result {
        self.roll.sign(keys, &self.domain, &self.signed_message(), self.voucher_expiry)
    }

    /// The account's signature, if enough have signed.
    pub fn signature(&self) -> Result<Bytes> {
        join(&self.roll, &self.signed_message())
    }

    /// Its signatures so far, as authenticators give them.
    pub fn proofs(&self) -> Result<Vec<SeatedProof>> {
        let (message, proofs) = (self.message(), self.roll.proofs()?.into_iter());
        proofs.map(|(seat, proof)| Ok(SeatedProof::new(&message, seat, proof)?)).collect()
    }

    /// One line for each thing that it makes the account do.
    pub fn actions(&self) -> Vec<String> {
        self.subject().describe(&self.domain)
    }

    pub fn describe(&self) -> String {
        let Domain { chain_id, account } = self.domain;
        let heading = format!("Account {account} on {} is to:", ChainName(chain_id));
        words::list(&heading, &self.actions())
    }

    /// Prints what it does and who has yet to sign, as a command's result.
    pub fn print(&self, output: Output) -> Result {
        let (hash, missing) = (self.message().hash, self.roll.missing());
        let state = match missing.is_empty() {
            true => "It has every signature that it needs.".to_owned(),
            false => format!("It still needs {}.", missing.join(", and ")),
        };
        let value = json!({
            "chainId": self.domain.chain_id,
            "account": self.domain.account,
            "hash": hash,
            "actions": self.actions(),
            "missing": missing,
        });
        output.result(&value, format_args!("{}\nIts hash is {hash}.\n{state}", self.describe()))
    }
}

/// The signature that the proofs on `roll` make.
pub fn join(roll: &Roll, message: &Message) -> Result<Bytes> {
    let proofs = roll.chosen()?.into_iter().map(|(seat, _, proof)| (seat, proof));
    Ok(signature::compact(message, &Vec::from_iter(proofs))?)
}
