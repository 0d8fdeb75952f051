//! `stile provider`.

use std::path::{Path, PathBuf};

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolCall;
use serde_json::{Value, json};
use stile_client::{Chain, Signer, Transaction, account::provider};
use stile_interface::{
    IAuthProvider::{getDefaultValidatorCall, getMetadataCall},
    IProviderFactory::{createAuthProviderCall, getAuthProviderAddressCall},
    IProviderRegistry as Registry, ProviderConfig,
};

use crate::{
    args::{AdminArgs, KeyArgs, NodeArgs, address},
    failure::{Exit, Result},
    files,
    output::{Output, note},
    spending::{Errand, SpendingArgs},
    words,
};

/// Create an auth provider, and keep its list of validators
#[derive(clap::Args)]
#[command(after_help = examples!("provider create --validator 0x…", "provider list --provider 0x…"))]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Create a provider whose admin is the key that pays, and print its address
    #[command(after_help = examples!("provider create --validator 0x… --metadata provider.json"))]
    Create(Create),
    /// Print a provider's validators, admin and metadata
    #[command(after_help = examples!("provider list --provider 0x…"))]
    List(Which),
    /// Add a validator
    #[command(after_help = examples!("provider add 0x… --provider 0x… --keystore admin.json"))]
    Add {
        /// The address of its key
        #[arg(value_parser = address::parse_nonzero)]
        validator: Address,
        #[command(flatten)]
        admin: AsAdmin,
    },
    /// Add a validator, then revoke the one that it replaces. Run it again if it was interrupted
    #[command(after_help = examples!("provider rotate 0xOLD 0xNEW --provider 0x… --keystore admin.json"))]
    Rotate {
        /// The validator to revoke
        #[arg(value_parser = address::parse_nonzero)]
        old: Address,
        /// The validator to add
        #[arg(value_parser = address::parse_nonzero)]
        new: Address,
        #[command(flatten)]
        admin: AsAdmin,
    },
    /// Revoke a validator. From then on, nothing that it signs is executed
    #[command(after_help = examples!("provider revoke 0x… --provider 0x… --keystore admin.json"))]
    Revoke {
        /// The address of its key
        #[arg(value_parser = address::parse_nonzero)]
        validator: Address,
        #[command(flatten)]
        admin: AsAdmin,
    },
    /// Set the metadata, which tells clients where the provider's servers are
    #[command(after_help = examples!("provider set-metadata provider.json --provider 0x…"))]
    SetMetadata {
        /// A JSON object
        file: PathBuf,
        #[command(flatten)]
        admin: AsAdmin,
    },
    /// Offer the admin's role to another key
    #[command(after_help = examples!("provider transfer-admin 0x… --provider 0x… --keystore admin.json"))]
    TransferAdmin {
        /// Who may accept it; the zero address withdraws the offer
        #[arg(value_parser = address::parse)]
        successor: Address,
        #[command(flatten)]
        admin: AsAdmin,
    },
    /// Accept the admin's role
    #[command(after_help = examples!("provider accept-admin --provider 0x… --keystore successor.json"))]
    AcceptAdmin(AsAdmin),
    /// Hide an identity behind a new random salt, and print the factor that stands for it. Needs no node
    #[command(after_help = examples!("provider name alice@mail.example --provider 0x… --json"))]
    Name {
        /// Such as an email address, exactly as the provider's servers write it
        identity: String,
        /// The provider's address
        #[arg(long, env = "STILE_PROVIDER", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
        provider: Address,
    },
}

#[derive(clap::Args)]
struct Create {
    /// The address of a validator's key. Repeat it for each
    #[arg(long = "validator", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    validators: Vec<Address>,

    /// A validator that can NEVER be revoked [default: none]
    #[arg(long, value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    default_validator: Option<Address>,

    /// A file with the metadata, a JSON object
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,

    /// Gives another provider for the same settings
    #[arg(long, default_value_t = 0, value_name = "N")]
    salt: u64,

    #[command(flatten)]
    admin: AdminArgs,
    #[command(flatten)]
    node: NodeArgs,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

#[derive(clap::Args)]
struct Which {
    /// The provider's address
    #[arg(long, env = "STILE_PROVIDER", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    provider: Address,

    #[command(flatten)]
    node: NodeArgs,
}

#[derive(clap::Args)]
struct AsAdmin {
    #[command(flatten)]
    which: Which,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::Create(create) => create.run(output).await,
            Action::List(which) => list(&which.node.connect().await?, which.provider, output).await,
            Action::Add { validator, admin } => {
                admin.run(vec![admin.adding(validator)], output).await
            }
            Action::Revoke { validator, admin } => {
                admin.run(vec![admin.revoking(validator)], output).await
            }
            Action::Rotate { old, new, admin } => {
                admin.run(admin.rotation(old, new).await?, output).await
            }
            Action::SetMetadata { file, admin } => {
                let call = Registry::setMetadataCall { metadata: metadata(&file)? };
                admin.run(vec![admin.errand("set the metadata".into(), &call)], output).await
            }
            Action::TransferAdmin { successor, admin } => {
                let call = Registry::transferAdminCall { newAdmin: successor };
                let errand = admin.errand(format!("offer the admin's role to {successor}"), &call);
                admin.run(vec![errand], output).await
            }
            Action::AcceptAdmin(admin) => {
                let errand = admin.errand("become the admin".into(), &Registry::acceptAdminCall {});
                admin.run(vec![errand], output).await
            }
            Action::Name { identity, provider } => {
                let salt = Signer::random().to_bytes();
                let factor = format!("provider:{provider}:{}", provider::name(&identity, salt));
                if !output.json {
                    note(format_args!("Keep the salt, and keep it off the chain: {salt}"));
                }
                output.result(&json!({ "factor": factor, "salt": salt }), &factor)
            }
        }
    }
}

impl Create {
    async fn run(self, output: Output) -> Result {
        let metadata = self.metadata.as_deref().map(metadata).transpose()?.unwrap_or_default();
        let chain = self.node.connect().await?;
        let signer = self.key.signer(&chain)?;
        let factory = self.admin.deployment(&chain).await?.factory;
        let config = ProviderConfig {
            admin: signer.address(),
            defaultValidator: self.default_validator.unwrap_or_default(),
            validators: self.validators,
            metadata,
        };
        let nonce = U256::from(self.salt);
        let predict = getAuthProviderAddressCall { config: config.clone(), nonce };
        let provider = chain.call(factory, &predict).await?;
        if !chain.has_code(provider).await? {
            let create = Transaction::call(factory, &createAuthProviderCall { config, nonce });
            let errand = Errand::new(format!("create provider {provider}"), create);
            self.spending.run(&chain, &signer, vec![errand]).await?;
        }
        output.result(&json!({ "provider": provider }), provider)
    }
}

impl AsAdmin {
    fn errand(&self, what: String, call: &impl SolCall) -> Errand {
        Errand::new(what, Transaction::call(self.which.provider, call))
    }

    fn adding(&self, validator: Address) -> Errand {
        self.errand(format!("add validator {validator}"), &Registry::addValidatorCall { validator })
    }

    fn revoking(&self, validator: Address) -> Errand {
        let call = Registry::removeValidatorCall { validator };
        self.errand(format!("revoke validator {validator}"), &call)
    }

    /// Always revokes, so that a mistyped `old` is refused and not taken for done.
    async fn rotation(&self, old: Address, new: Address) -> Result<Vec<Errand>> {
        if old == new {
            return Err(Exit::Usage.because("the new validator is the old one"));
        }
        let chain = self.which.node.connect().await?;
        let present = chain.call(self.which.provider, &Registry::getValidatorsCall {}).await?;
        let adding = (!present.contains(&new)).then(|| self.adding(new));
        Ok(adding.into_iter().chain([self.revoking(old)]).collect())
    }

    /// Prints the provider as the chain has it afterwards.
    async fn run(&self, errands: Vec<Errand>, output: Output) -> Result {
        let chain = self.which.node.connect().await?;
        // A transaction to an address without code would succeed, and do nothing.
        chain.call(self.which.provider, &Registry::adminCall {}).await?;
        self.spending.run(&chain, &self.key.signer(&chain)?, errands).await?;
        list(&chain, self.which.provider, output).await
    }
}

fn metadata(path: &Path) -> Result<String> {
    match files::read_json(path)? {
        object @ Value::Object(_) => Ok(object.to_string()),
        _ => Err(files::unreadable(path, "metadata is a JSON object")),
    }
}

async fn list(chain: &Chain, provider: Address, output: Output) -> Result {
    let (validators, default, admin, pending, metadata) = tokio::try_join!(
        chain.call(provider, &Registry::getValidatorsCall {}),
        chain.call(provider, &getDefaultValidatorCall {}),
        chain.call(provider, &Registry::adminCall {}),
        chain.call(provider, &Registry::pendingAdminCall {}),
        chain.call(provider, &getMetadataCall {}),
    )?;
    let [default, pending] = [default, pending].map(|it| (!it.is_zero()).then_some(it));
    let mut lines = Vec::from_iter(validators.iter().map(|it| format!("validator  {it}")));
    lines.extend(default.map(|it| format!("default    {it}, which cannot be revoked")));
    lines.push(format!("admin      {admin}"));
    lines.extend(pending.map(|it| format!("successor  {it}, who has yet to accept")));
    lines.push(format!("metadata   {metadata:?}"));
    let value = json!({
        "provider": provider,
        "validators": validators,
        "defaultValidator": default,
        "admin": admin,
        "pendingAdmin": pending,
        "metadata": metadata,
    });
    output.result(&value, words::list(&format!("Provider {provider}"), &lines))
}
