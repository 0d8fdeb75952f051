//! Making accounts.

use alloy_primitives::U256;
use stile_client::account::Account;
use stile_interface::Config;

use crate::{ETHER, World};

impl World {
    /// A deployed account with one ETH.
    pub async fn account(&self, config: Config) -> Account {
        let account = self.undeployed_account(config).await;
        account.deploy(&self.sender).await.unwrap_or_else(|error| panic!("{error}"));
        account
    }

    /// An account with one ETH, which its first operation deploys.
    pub async fn undeployed_account(&self, config: Config) -> Account {
        let account = Account::new(&self.chain, &self.deployment, config, U256::ZERO)
            .unwrap_or_else(|error| panic!("{error}"));
        self.fund(account.address(), ETHER).await;
        account
    }

    /// The account's balance and its deposit together. Only payments and fees change this sum.
    pub async fn worth(&self, account: &Account) -> U256 {
        account.balance().await.unwrap() + account.deposit().await.unwrap()
    }
}
