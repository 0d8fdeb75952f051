//! From a stranger's bytes to what they ask for. Nothing here needs a database or a chain.

use alloy_primitives::{Address, B256};
use stile_client::{
    Subject,
    account::provider,
    codes::{
        IdType,
        wire::{Answer, ApprovalRequest, EnrolmentRequest, ReplacementRequest, SignInRequest},
    },
    network::ChainName,
};
use stile_core::typed_data::Domain;

use super::{
    identity::{Region, normalise},
    refusals,
};
use crate::http::{Refusal, parse_json};

/// The most bytes of description that a text message carries, and that anything else does.
const MAX_TEXTED: usize = 1_400;
const MAX_DESCRIPTION: usize = 32 * 1024;

/// What a request is read against.
#[derive(Clone, Copy)]
pub struct Context {
    /// The chain that the service signs for.
    pub chain_id: u64,
    /// Where phone numbers without a country code are.
    pub region: Option<Region>,
}

/// A request for a challenge, checked and normalised.
pub struct Request {
    /// The identity's kind.
    pub id_type: IdType,
    /// The identity, in its one spelling.
    pub identity: String,
    /// What the right answer is to bring.
    pub wish: Wish,
    /// That in words, whole, line by line.
    pub description: Vec<String>,
}

/// What a request is for. `name` is that of the enrolment, and `key` a new key's address.
#[allow(missing_docs, reason = "each variant is its route, and has that route's fields")]
pub enum Wish {
    Enrolment { key: Option<Address> },
    SignIn { name: B256 },
    Approval { name: B256, account: Address, hash: B256, validator: Option<Address> },
    Replacement { name: B256, key: Option<Address> },
}

/// Reads the body of `POST /v1/enrolments`.
pub fn enrolment(body: &[u8], context: &Context) -> Result<Request, Refusal> {
    let EnrolmentRequest { id_type, identity, key } = parse_json(body)?;
    let identity = normalise(id_type, &identity, context.region)?;
    let description = vec![format!("enrol {} as a factor", holder(id_type, key)?)];
    Ok(Request { id_type, identity, wish: Wish::Enrolment { key }, description })
}

/// Reads the body of `POST /v1/sign-ins`.
pub fn sign_in(body: &[u8], context: &Context) -> Result<Request, Refusal> {
    let SignInRequest { id_type, identity, name } = parse_json(body)?;
    let identity = normalise(id_type, &identity, context.region)?;
    let description = vec!["sign in on a device, which can then ask for approvals".to_owned()];
    Ok(Request { id_type, identity, wish: Wish::SignIn { name }, description })
}

/// Reads the body of `POST /v1/approvals`. The hash and the words both come from its subject.
pub fn approval(body: &[u8], context: &Context) -> Result<Request, Refusal> {
    let ApprovalRequest { id_type, identity, salt, chain_id, account, subject, validator } =
        parse_json(body)?;
    let identity = normalise(id_type, &identity, context.region)?;
    if chain_id != context.chain_id {
        return Err(refusals::wrong_chain(context.chain_id));
    }
    let domain = Domain { chain_id, account };
    let subject = Subject::parse(&subject, &domain).map_err(refusals::invalid_subject)?;

    let mut description = vec![format!("let account {account} on {}:", ChainName(chain_id))];
    description.extend(subject.describe(&domain));
    // To cut it short would let a long call hide the one after it.
    let length = super::wording::indented(&description).len();
    let limit = if id_type == IdType::Phone { MAX_TEXTED } else { MAX_DESCRIPTION };
    if length > limit {
        return Err(refusals::description_too_long(length, limit));
    }

    let (name, hash) = (provider::name(&identity, salt), subject.message(&domain).hash);
    let wish = Wish::Approval { name, account, hash, validator };
    Ok(Request { id_type, identity, wish, description })
}

/// Reads the body of `POST /v1/replacements`.
pub fn replacement(body: &[u8], context: &Context) -> Result<Request, Refusal> {
    let ReplacementRequest { id_type, identity, salt, key } = parse_json(body)?;
    if id_type.is_sent_to() {
        return Err(Refusal::invalid("Only idType totp and idType key have a secret to replace."));
    }
    let identity = normalise(id_type, &identity, context.region)?;
    let description = vec![format!("replace this factor's secret by {}", holder(id_type, key)?)];
    let wish = Wish::Replacement { name: provider::name(&identity, salt), key };
    Ok(Request { id_type, identity, wish, description })
}

/// Reads the body of `POST /v1/answers`. Apps show codes in groups, so white space is dropped.
pub fn answer(body: &[u8]) -> Result<Answer, Refusal> {
    let Answer { request_id, credentials, new_credentials } = parse_json(body)?;
    let tidy = |text: String| text.replace(char::is_whitespace, "");
    Ok(Answer {
        request_id,
        credentials: tidy(credentials),
        new_credentials: new_credentials.map(tidy),
    })
}

/// Who would answer from then on.
fn holder(id_type: IdType, key: Option<Address>) -> Result<String, Refusal> {
    match (id_type, key) {
        (IdType::Email, None) => Ok("this email address".to_owned()),
        (IdType::Phone, None) => Ok("this phone number".to_owned()),
        (IdType::Totp, None) => Ok("a new secret in an authenticator app".to_owned()),
        (IdType::Key, Some(key)) if !key.is_zero() => Ok(format!("the key {key}")),
        (IdType::Key, _) => Err(Refusal::invalid("With idType key, key must be a key's address.")),
        (_, Some(_)) => Err(Refusal::invalid("Only idType key takes a key.")),
    }
}
