//! One spelling for each identity. Names on chain commit to it, so it can never change.

use std::str::FromStr;

use phonenumber::{Metadata, Mode, country, metadata::DATABASE};
use stile_client::{codes::IdType, words};
use url::Host;

use super::refusals;
use crate::http::Refusal;

/// RFC 5321's limits, in bytes.
const MAX_IDENTITY: usize = 254;
const MAX_LOCAL_PART: usize = 64;
const MAX_DOMAIN_LABEL: usize = 63;
/// What RFC 5322 allows in an unquoted local part, beside letters and digits.
const LOCAL_SYMBOLS: &str = "!#$%&'*+-/=?^_`{|}~";
/// Fifteen digits, and a prefix for dialling abroad.
const MAX_DIALLED: usize = 22;

/// The country whose phone numbers need no country code.
#[derive(Clone, Copy)]
pub struct Region {
    id: country::Id,
    metadata: &'static Metadata,
}

impl FromStr for Region {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase();
        let region = text.parse().ok().zip(DATABASE.by_id(&text));
        let (id, metadata) = region.ok_or("a region is a country's two letters, such as GB")?;
        Ok(Self { id, metadata })
    }
}

/// The one spelling of `text`, which this leaves as it is if given it again.
pub fn normalise(id_type: IdType, text: &str, region: Option<Region>) -> Result<String, Refusal> {
    let text = Some(text.trim()).filter(|text| (1..=MAX_IDENTITY).contains(&text.len()));
    let (identity, form) = match id_type {
        IdType::Email => (text.and_then(email), "an email address such as alice@example.com"),
        IdType::Phone => {
            (text.and_then(|text| phone(text, region)), "a phone number such as +44 7400 123456")
        }
        IdType::Totp | IdType::Key => (
            text.and_then(|text| email(text).or_else(|| label(text))),
            "one line of visible text, of at most 254 bytes",
        ),
    };
    identity.ok_or_else(|| refusals::invalid_identity(form))
}

/// Only the plain form. Quotes, comments and address literals would be more spellings of it.
fn email(text: &str) -> Option<String> {
    let (local, domain) = text.split_once('@')?;
    // The parser of hosts would decode percent signs.
    let Host::Domain(domain) = Host::parse(domain).ok().filter(|_| !domain.contains('%'))? else {
        return None;
    };
    let is_plain = local.len() <= MAX_LOCAL_PART
        && is_dotted(local, MAX_LOCAL_PART, LOCAL_SYMBOLS)
        && domain.contains('.')
        && is_dotted(&domain, MAX_DOMAIN_LABEL, "-");
    let address = format!("{}@{domain}", local.to_ascii_lowercase());
    (is_plain && address.len() <= MAX_IDENTITY).then_some(address)
}

fn is_dotted(text: &str, longest_part: usize, symbols: &str) -> bool {
    text.split('.').all(|part| {
        (1..=longest_part).contains(&part.len())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || symbols.contains(c))
    })
}

fn label(text: &str) -> Option<String> {
    (words::one_line(text) == text).then(|| text.to_owned())
}

/// The library is given ASCII digits only: it slices its input by bytes.
fn phone(text: &str, region: Option<Region>) -> Option<String> {
    let is_separator = |c| " ()./-\u{a0}\u{202f}\u{2010}\u{2011}\u{2013}".contains(c);
    let dialled = text.replace(is_separator, "");
    let digits = dialled.strip_prefix('+').unwrap_or(&dialled);
    if digits.len() > MAX_DIALLED || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let number = match dialled.starts_with('+') {
        true => e164(None, &dialled),
        false => region?.read(digits),
    }?;
    (e164(None, &number)? == number).then_some(number)
}

impl Region {
    /// Given a region, the library would apply its rules to a foreign number too.
    fn read(self, digits: &str) -> Option<String> {
        let prefix = self.metadata.international_prefix().and_then(|prefix| prefix.find(digits));
        let abroad =
            prefix.filter(|prefix| prefix.start() == 0).and_then(|it| digits.get(it.end()..));
        match abroad {
            Some(rest) => e164(None, &format!("+{rest}")),
            None => e164(Some(self.id), digits),
        }
    }
}

fn e164(region: Option<country::Id>, dialled: &str) -> Option<String> {
    let number = phonenumber::parse(region, dialled).ok().filter(phonenumber::is_valid)?;
    Some(number.format().mode(Mode::E164).to_string())
}
