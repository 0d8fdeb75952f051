//! `stile serve`: what its services share.

mod codes;
mod relay;

use std::{
    io,
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use clap::builder::RangedU64ValueParser;
use serde_json::json;
use stile_services::{
    database::OpenError,
    http::{Server, Service, Settings},
};

use crate::{
    args::value,
    failure::{Exit, Failure, Result},
    output::Output,
};

/// Run the code service or the relay, until Ctrl-C or SIGTERM
///
/// Each prints its URL once it is ready, and logs to stderr as lines of JSON.
#[derive(clap::Args)]
#[command(after_help = examples!("serve relay", "serve codes --provider 0x… --print"))]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Codes(Box<codes::Args>),
    Relay(relay::Args),
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        match self.command {
            Command::Codes(args) => args.run(output).await,
            Command::Relay(args) => args.run(output).await,
        }
    }
}

#[derive(clap::Args)]
struct ServerArgs {
    /// The address to listen on
    #[arg(long, env = "STILE_HOST", value_name = "IP", default_value_t = Settings::default().address.ip())]
    host: IpAddr,

    /// The port to listen on; 0 picks a free one [default: 8550 for codes, 8551 for the relay]
    #[arg(long, env = "STILE_PORT")]
    port: Option<u16>,

    /// A SQLite file, or a postgres:// URL for several replicas [default: stile-codes.db or stile-relay.db]
    #[arg(long, env = "STILE_DATABASE", hide_env_values = true, value_name = "FILE|URL")]
    database: Option<String>,

    /// How many proxies of yours append to X-Forwarded-For; with none, the header is ignored
    #[arg(long, env = "STILE_TRUSTED_PROXIES", value_name = "N", default_value_t = Settings::default().trusted_proxies)]
    trusted_proxies: usize,

    /// How many connections may be open. With no proxy, one caller may have a quarter
    #[arg(long, env = "STILE_MAX_CONNECTIONS", value_name = "N", default_value_t = Settings::default().max_connections)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    max_connections: usize,

    /// How long a client may idle, or take over its headers, its body, or reading a response
    #[arg(long, env = "STILE_CLIENT_TIMEOUT", value_name = "DURATION", value_parser = some_time)]
    #[arg(default_value = written(Settings::default().client_timeout.as_secs()))]
    client_timeout: u32,
}

impl ServerArgs {
    /// Serves what `open` makes of the database's location.
    async fn run(
        self,
        name: &str,
        default_port: u16,
        output: Output,
        open: impl AsyncFnOnce(&str) -> Result<Service>,
    ) -> Result {
        stile_services::log_to_stderr();
        let service = open(&self.database.unwrap_or_else(|| format!("stile-{name}.db"))).await?;
        // Before anyone has the URL.
        let interrupted = catch_signals()
            .map_err(|error| Exit::Failed.because(error).trying_to("catch signals"))?;
        let address = SocketAddr::new(self.host, self.port.unwrap_or(default_port));
        let settings = Settings {
            address,
            trusted_proxies: self.trusted_proxies,
            max_connections: self.max_connections,
            client_timeout: Duration::from_secs(self.client_timeout.into()),
        };
        let server = (Server::start(service, settings).await).map_err(|error| {
            Exit::Failed.because(error).trying_to(format!("listen on {address}"))
        })?;
        output.result(&json!({ "url": server.url() }), server.url())?;
        interrupted.await;
        server.stop().await;
        Ok(())
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Location => Exit::Usage.because(error),
            _ => Exit::Failed.because(error),
        }
    }
}

/// A duration that is not zero, in seconds.
fn some_time(text: &str) -> Result<u32, &'static str> {
    Some(value::duration(text)?).filter(|&seconds| seconds > 0).ok_or("the duration is at least 1s")
}

/// A duration as its flag takes it.
fn written(seconds: impl Into<u64>) -> String {
    humantime::format_duration(Duration::from_secs(seconds.into())).to_string()
}

/// Catches Ctrl-C and SIGTERM from now on. The future ends at the first.
#[cfg(unix)]
fn catch_signals() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn catch_signals() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
