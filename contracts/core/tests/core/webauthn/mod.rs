//! WebAuthn's verification steps, and the client data that they read.

mod client_data;
mod verification;
