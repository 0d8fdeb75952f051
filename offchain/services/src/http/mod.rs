//! What both services need in order to face the internet.

mod caller;
mod connection;
mod intake;
mod json;
mod observer;
mod openapi;
mod refusal;
mod routes;
mod seats;
mod server;
mod settings;
mod socket;

pub(crate) use self::{caller::Caller, json::Json};
pub use self::{
    json::{MAX_JSON_DEPTH, parse_json},
    refusal::Refusal,
    server::{Server, Service},
    settings::Settings,
};
