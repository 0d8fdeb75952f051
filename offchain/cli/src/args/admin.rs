//! Which deployment a command is about.

use alloy_primitives::Address;
use stile_client::{Chain, release::Release};
use stile_entry_points::DEV_ADDRESS;

use super::address;
use crate::failure::{Exit, Result};

#[derive(clap::Args)]
pub struct AdminArgs {
    /// The admin that the factory was deployed with, which fixes its address [default on a dev chain: the dev key's]
    #[arg(long, env = "STILE_ADMIN", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    admin: Option<Address>,
}

impl AdminArgs {
    pub fn release(&self, chain: &Chain) -> Result<Release> {
        match self.admin.or(chain.is_dev().then_some(DEV_ADDRESS)) {
            Some(admin) => Ok(Release { admin }),
            None => Err(Exit::Usage.because("pass --admin: the factory's address depends on it")),
        }
    }
}
