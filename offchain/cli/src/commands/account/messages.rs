//! `stile account sign-message` and `verify-message`.

use alloy_primitives::{B256, Bytes, eip191_hash_message};
use serde_json::json;
use stile_client::account::EcdsaKey;
use stile_core::{approval::Message, erc7739::personal_digest};

use crate::{
    args::{AccountArgs, KeyArgs, SignerArgs, value},
    failure::{Exit, Result},
    keystore::Key,
    output::Output,
    request,
};

#[derive(clap::Args)]
struct Text {
    /// The text, which is hashed as by personal_sign
    message: String,

    /// The message is a hash of 32 bytes already, in hex. Sign only one that you computed yourself
    #[arg(long)]
    no_hash: bool,
}

impl Text {
    fn hash(&self) -> Result<B256> {
        match self.no_hash {
            true => {
                self.message.parse().map_err(|_| Exit::Usage.because("a hash is 64 hex digits"))
            }
            false => Ok(eip191_hash_message(&self.message)),
        }
    }
}

/// Sign a message as the account (ERC-1271), and print the signature
#[derive(clap::Args)]
#[command(after_help = examples!("account sign-message 'Hello' --signer owner.json --signer phone.json"))]
pub struct Sign {
    #[command(flatten)]
    text: Text,
    #[command(flatten)]
    signers: SignerArgs,
    #[command(flatten)]
    account: AccountArgs,
    #[command(flatten)]
    key: KeyArgs,
}

impl Sign {
    pub async fn run(self, output: Output) -> Result {
        let (hash, account) = (self.text.hash()?, self.account.open().await?);
        let mut keys = self.signers.open(&self.key.password, account.chain().id())?;
        if keys.is_empty() {
            keys.push(Key::Ecdsa(EcdsaKey(self.key.signer(account.chain())?)));
        }
        let mut roll = self.signers.roll(&account).await?.full_policy();
        roll.check_keys(&keys, true)?;

        let domain = account.domain();
        let message = Message::typed(personal_digest(&domain, hash));
        roll.sign(&keys, &domain, &message, self.signers.deadline(&account).await?)?;
        let signature = request::join(&roll, &message)?;
        if !account.is_valid_signature(hash, &signature).await? {
            let why = "it may be frozen, a factor outside its time, or a validator revoked";
            return Err(Exit::Failed.because(format!("the account refuses the signature: {why}")));
        }
        output.result(&json!({ "hash": hash, "signature": signature }), &signature)
    }
}

/// Ask the account whether it signed a message. Exits with 1 if not
#[derive(clap::Args)]
#[command(after_help = examples!("account verify-message 'Hello' 0x… --account 0x…"))]
pub struct Verify {
    #[command(flatten)]
    text: Text,

    /// In hex
    #[arg(value_parser = value::hex)]
    signature: Bytes,

    #[command(flatten)]
    account: AccountArgs,
}

impl Verify {
    pub async fn run(self, output: Output) -> Result {
        let (hash, account) = (self.text.hash()?, self.account.open().await?);
        match account.is_valid_signature(hash, &self.signature).await? {
            true => output.result(&json!({ "valid": true }), "The account accepts the signature."),
            false => Err(Exit::Failed.because("the account does not accept the signature")),
        }
    }
}
