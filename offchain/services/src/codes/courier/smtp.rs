//! Mail, in plain text.

use alloy_primitives::hex;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::Error,
};
use stile_client::is_loopback;
use url::Url;

use super::Letter;
use crate::codes::SetupError;

const STARTTLS: &str = "tls=required";
const MALFORMED_URL: &str = "the SMTP URL must be like smtps://user:password@host:port";

/// A mail server, and the sender's address.
pub struct Smtp {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

impl Smtp {
    /// `url` is `smtps://`, for TLS, or `smtp://`, for STARTTLS. Nothing is sent yet.
    pub fn new(url: &str, from: &str) -> Result<Self, SetupError> {
        let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(Self::secured(url)?.as_str());
        let transport = builder.map_err(|_| SetupError::Courier(MALFORMED_URL))?.build();
        let from = from.parse().map_err(|_| {
            SetupError::Courier("the sender must be like `Stile <codes@example.com>`")
        })?;
        Ok(Self { transport, from })
    }

    /// `url` as it is used: mail goes in the clear only to loopback, and only if it does not ask for TLS.
    pub fn secured(url: &str) -> Result<Url, SetupError> {
        let mut url = Url::parse(url).map_err(|_| SetupError::Courier(MALFORMED_URL))?;
        if url.query().is_some_and(|query| query != STARTTLS) {
            return Err(SetupError::Courier("the SMTP URL's only option is tls=required"));
        }
        if url.scheme() == "smtp" && !is_loopback(&url) {
            url.set_query(Some(STARTTLS));
        }
        Ok(url)
    }

    pub(super) async fn send(&self, letter: Letter) -> Result<(), String> {
        let to = Mailbox::new(None, letter.to.parse().map_err(|_| "its address is malformed")?);
        let unique = hex::encode(crate::random::<16>().map_err(|refusal| refusal.message)?);
        let message = Message::builder()
            .message_id(Some(format!("<{unique}@{}>", self.from.email.domain())))
            .from(self.from.clone())
            .to(to)
            .subject(letter.subject)
            .header(ContentType::TEXT_PLAIN)
            .body(letter.text)
            .map_err(|_| "it cannot be written as a mail")?;
        self.transport.send(message).await.map(drop).map_err(explain)
    }
}

fn explain(error: Error) -> String {
    match error.status() {
        Some(status) => format!("the mail server answered {status}"),
        None if error.is_response() => "the mail server's answer is not SMTP".to_owned(),
        None => error.to_string(),
    }
}
