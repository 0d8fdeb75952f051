//! The arguments that several commands share.

mod account;
pub mod address;
mod admin;
mod change;
pub mod factor;
pub mod key;
mod node;
pub mod policy_file;
mod signers;
pub mod token;
pub mod value;

pub use self::{
    account::AccountArgs,
    admin::AdminArgs,
    change::ChangeArgs,
    key::{KeyArgs, KeySource, PasswordArgs},
    node::{NodeArgs, parse_chain},
    signers::SignerArgs,
};
