//! Which deployment a command is about.

use alloy_primitives::Address;
use stile_client::{Chain, Deployment, operator::Operator, release::Release};
use stile_entry_points::DEV_ADDRESS;

use super::address;
use crate::failure::{Exit, Failure, Result};

#[derive(clap::Args)]
pub struct AdminArgs {
    /// The admin that the factory was deployed with, which fixes its address [default on a dev chain: the dev key's]
    #[arg(long, env = "STILE_ADMIN", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    admin: Option<Address>,
}

impl AdminArgs {
    /// The release, once the chain has shown that all of it is there and active.
    pub async fn deployment(&self, chain: &Chain) -> Result<Deployment> {
        let operator = Operator::new(chain, self.release(chain)?.admin);
        let failed = |error| Failure::from(error).trying_to("use Stile here (try `stile doctor`)");
        operator.verify().await.map_err(failed)
    }

    pub fn release(&self, chain: &Chain) -> Result<Release> {
        match self.admin.or(chain.is_dev().then_some(DEV_ADDRESS)) {
            Some(admin) => Ok(Release { admin }),
            None => Err(Exit::Usage.because("pass --admin: the factory's address depends on it")),
        }
    }
}
