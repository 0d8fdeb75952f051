//! `stile account change` and `metadata`.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;
use stile_interface::{
    AuthenticationInfo, IAccountMetadataSetter::setAuthenticationInfoCall,
    IAccountSettings::changePolicyCall,
};

use super::operating::Operating;
use crate::{args::ChangeArgs, failure::Result, files, output::Output};

/// Add and remove factors, guardians and hooks, and set thresholds, all in one step
#[derive(clap::Args)]
#[command(after_help = examples!(
    "account change --add-second 0x… --signer owner.json",
    "account change --remove 0 --add-first passkey:0x… --signer owner.json --signer phone.json",
    "account change --add-hook 2fa:0x… --signer owner.json"
))]
pub struct Change {
    #[command(flatten)]
    edits: ChangeArgs,
    #[command(flatten)]
    operating: Operating,
}

impl Change {
    pub async fn run(self, output: Output) -> Result {
        let account = self.operating.open().await?;
        let change = self.edits.required(&account).await?;
        self.operating.set(&account, &changePolicyCall { change }, output).await
    }
}

/// Say where apps reach the account's authenticators (ERC-6662)
#[derive(clap::Args)]
#[command(after_help = examples!("account metadata authenticators.json --signer owner.json"))]
pub struct Metadata {
    /// JSON, such as [{"relayURI": ["https://relay.example"], "schema": {…}}]. A schema may be a URI. [] clears it
    file: PathBuf,

    #[command(flatten)]
    operating: Operating,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Authenticator {
    #[serde(rename = "relayURI")]
    relays: Vec<String>,
    schema: Value,
}

impl Metadata {
    pub async fn run(self, output: Output) -> Result {
        let authenticators: Vec<Authenticator> = files::read_json(&self.file)?;
        let mut info = Vec::new();
        for Authenticator { relays, schema } in authenticators {
            let schema = match schema {
                Value::String(uri) => uri,
                Value::Object(_) => schema.to_string(),
                _ => return Err(files::unreadable(&self.file, "`schema` is an object or a URI")),
            };
            info.push(AuthenticationInfo { relayURI: relays, schema });
        }
        let account = self.operating.open().await?;
        self.operating.set(&account, &setAuthenticationInfoCall { info }, output).await
    }
}
