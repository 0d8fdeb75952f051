//! `stile provider`.

mod admin;
mod create;
mod list;

use std::path::{Path, PathBuf};

use alloy_primitives::Address;
use serde_json::{Value, json};
use stile_client::{Signer, account::provider};
use stile_interface::IProviderRegistry as Registry;

use self::{
    admin::AsAdmin,
    create::Create,
    list::{Which, list},
};
use crate::{
    args::address,
    failure::Result,
    files,
    output::{Output, note},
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

fn metadata(path: &Path) -> Result<String> {
    match files::read_json(path)? {
        object @ Value::Object(_) => Ok(object.to_string()),
        _ => Err(files::unreadable(path, "metadata is a JSON object")),
    }
}
