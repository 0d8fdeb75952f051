//! From a command's intent to an approved request, which is then sent or written to a file.

use std::path::PathBuf;

use stile_client::{
    Error, SignedCall, Signer,
    account::{Account, EcdsaKey},
};

use super::{asking::AskingArgs, delivery::deliver};
use crate::{
    args::{AccountArgs, KeyArgs, SignerArgs},
    bundler::Bundler,
    failure::Result,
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

/// The keys that approve here, the one that pays if it had to be opened for that, and how to ask
/// for the other approvals, if that is wanted.
pub(super) struct Hands<'a> {
    pub keys: Vec<Key>,
    payer: Option<Signer>,
    asking: Option<&'a AskingArgs>,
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
        let hands = self.hands(account, &roll, None)?;
        let request = self.request(account, Action::Call(call), roll).await?;
        self.conclude(account, request, hands, None, output).await
    }

    fn is_sending(&self) -> bool {
        self.write.is_none() && !self.spending.dry_run
    }

    pub(super) fn hands<'a>(
        &self,
        account: &Account,
        roll: &Roll,
        asking: Option<&'a AskingArgs>,
    ) -> Result<Hands<'a>> {
        self.write.as_deref().map_or(Ok(()), files::ensure_absent)?;
        let keys = self.signers.open(&self.key.password, account.chain().id())?;
        let mut hands = Hands { keys, payer: None, asking };
        let is_alone = self.is_sending() && asking.is_none();
        if hands.keys.is_empty() && is_alone {
            let payer = self.key.signer(account.chain())?;
            hands = Hands {
                keys: vec![Key::Ecdsa(EcdsaKey(payer.clone()))],
                payer: Some(payer),
                asking,
            };
        }
        roll.check_keys(&hands.keys, is_alone).map(|()| hands)
    }

    pub(super) async fn request(
        &self,
        account: &Account,
        action: Action,
        roll: Roll,
    ) -> Result<Request> {
        let voucher_expiry = self.signers.deadline(account).await?;
        Ok(Request { domain: account.domain(), action, voucher_expiry, roll })
    }

    /// Nothing is signed before the yes, since whoever sees a signature can send it.
    pub(super) async fn conclude(
        &self,
        account: &Account,
        mut request: Request,
        Hands { keys, mut payer, asking }: Hands<'_>,
        bundler: Option<Bundler>,
        output: Output,
    ) -> Result {
        if self.spending.dry_run {
            return request.print(output);
        }
        let chain = account.chain();
        if !keys.is_empty() || asking.is_some() {
            self.spending.confirm(chain.id(), &request.describe())?;
            request.sign(&keys)?;
        }
        if let Some(path) = &self.write {
            files::create(path, &request.to_json()?)?;
            return request.print(output);
        }
        let signature = match (asking, &request.action) {
            (Some(asking), Action::Operation(operation)) => {
                // A missing key should show before anybody is bothered.
                payer = bundler.is_none().then(|| self.key.signer(chain)).transpose()?;
                asking.signature(account, operation, request.proofs()?).await?
            }
            _ => request.signature()?,
        };
        let payer = || payer.map_or_else(|| self.key.signer(chain), Ok);
        deliver(chain, &request, signature, bundler, payer, output).await
    }
}
