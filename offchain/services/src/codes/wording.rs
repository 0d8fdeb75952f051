//! What a person reads before giving a code or a signature.

use alloy_primitives::{B128, B256};
use stile_client::words;

use super::{Letter, request::Request};

/// A mail or a text. Only its indented lines hold anything that the caller chose.
pub fn letter(request: &Request, code: &str, lifetime: u32) -> Letter {
    let subject = format!("{code} is your Stile code");
    let text = format!(
        "{subject}. Give it only to do this:\n\n{}\nIt works once, for {}. If you did not ask for \
         it, give it to nobody.\n",
        indented(&request.description),
        words::duration(lifetime),
    );
    Letter { to: request.identity.clone(), subject, text }
}

/// What a key signs.
pub fn message(heading: &str, description: &[String], id: B128, hash: Option<B256>) -> String {
    let hash = hash.map(|hash| format!("Hash: {hash}\n")).unwrap_or_default();
    format!("{heading}\n\nSign only to do this:\n\n{}\n{hash}Request: {id}", indented(description))
}

pub fn indented(lines: &[String]) -> String {
    lines.iter().flat_map(|line| ["  ", line, "\n"]).collect()
}
