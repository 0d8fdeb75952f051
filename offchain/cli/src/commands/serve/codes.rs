//! `stile serve codes`.

use std::{fs, path::PathBuf};

use alloy_primitives::Address;
use clap::value_parser;
use stile_services::codes::{
    self, Courier, Keys, Letter, Limits, Region, Settings, SetupError, Smtp, Webhook,
};
use tokio::sync::mpsc::unbounded_channel;

use super::{ServerArgs, some_time, written};
use crate::{
    args::{NodeArgs, address, key::variable},
    failure::{Exit, Failure, Result},
    output::Output,
};

/// Be a provider's validator: check a code by email, SMS or an authenticator app, or a key's signature, and sign
///
/// Each secret comes from a file or from the environment. A key is 32 random bytes in hex, and a list of them is
/// separated by commas or lines. A file of keys may change while the service runs.
#[derive(clap::Args)]
#[command(after_help = examples!(
    "serve codes --provider 0x… --print",
    "serve codes --provider 0x… --chain arbitrum-one --validator-keys-file validators --sealing-keys-file sealing \
     --smtp-url-file smtp --mail-from codes@example.com"
))]
pub struct Args {
    /// The provider's address
    #[arg(long, env = "STILE_PROVIDER", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    provider: Address,

    /// The keys that may sign, preferred first. Only those that the provider lists are used [default:
    /// STILE_VALIDATOR_KEYS]
    #[arg(long, env = "STILE_VALIDATOR_KEYS_FILE", value_name = "FILE")]
    validator_keys_file: Option<PathBuf>,

    /// The keys of the database. The first seals, and all open [default: STILE_SEALING_KEYS]
    #[arg(long, env = "STILE_SEALING_KEYS_FILE", value_name = "FILE")]
    sealing_keys_file: Option<PathBuf>,

    #[command(flatten)]
    server: ServerArgs,
    #[command(flatten)]
    sending: SendingArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    node: NodeArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Sending")]
struct SendingArgs {
    /// The mail server: smtps://user:password@host, or smtp:// for STARTTLS [default: STILE_SMTP_URL, or no mail]
    #[arg(long, env = "STILE_SMTP_URL_FILE", value_name = "FILE")]
    smtp_url_file: Option<PathBuf>,

    /// The sender of mail, such as `Stile <codes@example.com>`
    #[arg(long, env = "STILE_MAIL_FROM", value_name = "ADDRESS")]
    mail_from: Option<String>,

    /// The https URL that takes each text message as {"to", "text"} [default: STILE_SMS_URL, or no texts]
    #[arg(long, env = "STILE_SMS_URL_FILE", value_name = "FILE")]
    sms_url_file: Option<PathBuf>,

    /// The bearer token for that URL [default: STILE_SMS_TOKEN, or none]
    #[arg(long, env = "STILE_SMS_TOKEN_FILE", value_name = "FILE")]
    sms_token_file: Option<PathBuf>,

    /// The country of phone numbers that have no country code, such as GB [default: refuse them]
    #[arg(long, env = "STILE_REGION", value_name = "CODE")]
    region: Option<Region>,

    /// Print each mail and text instead of sending it. Only on a dev chain
    #[arg(long)]
    print: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitArgs {
    /// How long a code can be given. At most an hour
    #[arg(long, env = "STILE_CODE_LIFETIME", value_name = "DURATION", value_parser = up_to_an_hour)]
    #[arg(default_value = written(Limits::DEFAULT.code_lifetime))]
    code_lifetime: u32,

    /// How long a signed voucher counts
    #[arg(long, env = "STILE_VOUCHER_LIFETIME", value_name = "DURATION", value_parser = some_time)]
    #[arg(default_value = written(Limits::DEFAULT.voucher_lifetime))]
    voucher_lifetime: u32,

    /// How long five wrong answers lock. Each further five double it
    #[arg(long, env = "STILE_FIRST_LOCK", value_name = "DURATION", value_parser = some_time)]
    #[arg(default_value = written(Limits::DEFAULT.first_lock))]
    first_lock: u32,

    /// Where the doubling ends
    #[arg(long, env = "STILE_LONGEST_LOCK", value_name = "DURATION", value_parser = some_time)]
    #[arg(default_value = written(Limits::DEFAULT.longest_lock))]
    longest_lock: u32,

    /// Requests in an hour for one identity's enrolments, one factor's sign-ins, or its approvals
    #[arg(long, env = "STILE_PER_IDENTITY", value_name = "N", value_parser = value_parser!(u32).range(1..))]
    #[arg(default_value_t = Limits::DEFAULT.per_identity)]
    per_identity: u32,

    /// Requests in an hour from one caller
    #[arg(long, env = "STILE_PER_CALLER", value_name = "N", value_parser = value_parser!(u32).range(1..))]
    #[arg(default_value_t = Limits::DEFAULT.per_caller)]
    per_caller: u32,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let limits = self.limits.check()?;
        let validator_keys = keys(self.validator_keys_file, "validator")?;
        let sealing_keys = keys(self.sealing_keys_file, "sealing")?;
        let region = self.sending.region;
        let (email, phone) = self.sending.couriers(output)?;
        let (chain, provider) = (self.node.connect().await?, self.provider);
        let settings = Settings {
            chain,
            provider,
            validator_keys,
            sealing_keys,
            email,
            phone,
            region,
            limits,
        };
        let open = async |location: &str| Ok(codes::service(location, settings).await?);
        self.server.run("codes", 8550, output, open).await
    }
}

impl SendingArgs {
    /// For mail, and for texts.
    fn couriers(self, output: Output) -> Result<(Option<Courier>, Option<Courier>)> {
        if self.print {
            let (inbox, mut letters) = unbounded_channel::<Letter>();
            // On a thread of its own, so that a reader who stalls holds up nothing else.
            std::thread::spawn(move || {
                while let Some(letter) = letters.blocking_recv() {
                    let Letter { to, subject, text } = &letter;
                    output.result(
                        &letter,
                        format_args!("\nTo: {to}\nSubject: {subject}\n\n{text}"),
                    )?;
                }
                Ok::<_, Failure>(())
            });
            return Ok((Some(Courier::Local(inbox.clone())), Some(Courier::Local(inbox))));
        }
        let smtp = match (secret(self.smtp_url_file, "STILE_SMTP_URL")?, self.mail_from) {
            (Some(url), Some(from)) => Some(Courier::Smtp(Box::new(Smtp::new(&url, &from)?))),
            (None, None) => None,
            _ => return Err(Exit::Usage.because("mail needs both an SMTP URL and --mail-from")),
        };
        let token = secret(self.sms_token_file, "STILE_SMS_TOKEN")?;
        let sms = secret(self.sms_url_file, "STILE_SMS_URL")?.map(|url| Webhook::new(&url, token));
        Ok((smtp, sms.transpose()?.map(Courier::Webhook)))
    }
}

impl LimitArgs {
    fn check(self) -> Result<Limits> {
        let Self {
            code_lifetime,
            voucher_lifetime,
            first_lock,
            longest_lock,
            per_identity,
            per_caller,
        } = self;
        if first_lock > longest_lock {
            return Err(Exit::Usage.because("--first-lock is longer than --longest-lock"));
        }
        Ok(Limits {
            code_lifetime,
            voucher_lifetime,
            first_lock,
            longest_lock,
            per_identity,
            per_caller,
        })
    }
}

impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Chain(error) => error.into(),
            SetupError::Open(error) => error.into(),
            SetupError::Database(_) | SetupError::Seal(_) => Exit::Failed.because(error),
            SetupError::NotDevChain | SetupError::Courier(_) => Exit::Usage.because(error),
            _ => Exit::Key.because(error),
        }
    }
}

fn keys(file: Option<PathBuf>, kind: &str) -> Result<Keys> {
    if let Some(file) = file {
        return Ok(Keys::File(file));
    }
    let name = format!("STILE_{}_KEYS", kind.to_uppercase());
    variable(&name)?.map(Keys::Text).ok_or_else(|| {
        Exit::Key.because(format!("a {kind} key is needed: pass --{kind}-keys-file, or set {name}"))
    })
}

/// An error does not quote the path, which by mistake may be the secret itself.
fn secret(file: Option<PathBuf>, name: &str) -> Result<Option<String>> {
    let text = match file.map(fs::read_to_string) {
        Some(read) => Some(read.map_err(|error| {
            Exit::Usage
                .because(error)
                .trying_to(format_args!("read the file that stands for {name}"))
        })?),
        None => variable(name)?,
    };
    Ok(text.map(|text| text.trim_start_matches('\u{feff}').trim().to_owned()))
}

fn up_to_an_hour(text: &str) -> Result<u32, &'static str> {
    Some(some_time(text)?).filter(|&seconds| seconds <= 3_600).ok_or("the duration is at most 1h")
}
