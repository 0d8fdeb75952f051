//! `stile serve relay`.

use clap::value_parser;
use stile_services::relay::{self, Limits};

use super::{ServerArgs, some_time, written};
use crate::{failure::Result, output::Output};

const MEBIBYTE: i64 = 1 << 20;

/// Carry requests from dApps to authenticators, and their answers back (ERC-6662)
///
/// It needs no chain and no key.
#[derive(clap::Args)]
#[command(after_help = examples!(
    "serve relay",
    "serve relay --port 0 --database /tmp/relay.db --json",
    "serve relay --host 0.0.0.0 --trusted-proxies 1 --database postgres://stile@db.internal/stile"
))]
pub struct Args {
    #[command(flatten)]
    server: ServerArgs,

    /// How long a request, and its answer, is kept
    #[arg(long, env = "STILE_REQUEST_LIFETIME", value_name = "DURATION", value_parser = some_time)]
    #[arg(default_value = written(Limits::default().request_lifetime))]
    request_lifetime: u32,

    /// How many unanswered requests a mailbox holds. One caller may leave a quarter of them
    #[arg(long, env = "STILE_MAX_WAITING", value_name = "N", value_parser = value_parser!(u32).range(1..=256))]
    #[arg(default_value_t = Limits::default().max_waiting)]
    max_waiting: u32,

    /// How many mailboxes the relay holds
    #[arg(long, env = "STILE_MAX_MAILBOXES", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_mailboxes)]
    max_mailboxes: u32,

    /// How many of them one caller may have opened
    #[arg(long, env = "STILE_MAX_MAILBOXES_PER_CALLER", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_mailboxes_per_caller)]
    max_mailboxes_per_caller: u32,

    /// How many MiB of requests and answers the relay holds. Each counts as at least 4 KiB
    #[arg(long, env = "STILE_MAX_MIB", value_name = "N", value_parser = value_parser!(i64).range(1..=1 << 32))]
    #[arg(default_value_t = Limits::default().max_bytes / MEBIBYTE)]
    max_mib: i64,

    /// How many MiB one caller may send to this replica in a minute
    #[arg(long, env = "STILE_MAX_MIB_PER_MINUTE", value_name = "N", value_parser = value_parser!(i64).range(1..=1 << 32))]
    #[arg(default_value_t = Limits::default().max_bytes_per_minute / MEBIBYTE)]
    max_mib_per_minute: i64,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let limits = Limits {
            request_lifetime: self.request_lifetime,
            max_waiting: self.max_waiting,
            max_mailboxes: self.max_mailboxes,
            max_mailboxes_per_caller: self.max_mailboxes_per_caller,
            max_bytes: self.max_mib * MEBIBYTE,
            max_bytes_per_minute: self.max_mib_per_minute * MEBIBYTE,
        };
        let open = async |location: &str| Ok(relay::service(location, limits).await?);
        self.server.run("relay", 8551, output, open).await
    }
}
