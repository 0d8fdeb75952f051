//! Logs, as lines of JSON.

use tracing::Level;
use tracing_subscriber::{Layer, filter::Targets, fmt, layer::SubscriberExt};

/// Sends the services' logs to stderr, unless the process already has a place for logs.
pub fn log_to_stderr() {
    let lines = fmt::layer().json().flatten_event(true).with_target(false);
    let lines = lines.with_writer(std::io::stderr).log_internal_errors(false);
    // Libraries log what they please: sqlx quotes a faulty password file.
    let ours = Targets::new().with_target("stile", Level::INFO);
    let subscriber = tracing_subscriber::registry().with(lines.with_filter(ours));
    let _ = tracing::subscriber::set_global_default(subscriber);
}
