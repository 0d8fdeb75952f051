//! The accounts at one block. Copies share their memory, so every block keeps its own.

use std::convert::Infallible;

use alloy_primitives::{Address, B256, Bytes, U256};
use revm::{
    Database,
    state::{AccountInfo, Bytecode, EvmState},
};
use rpds::{RedBlackTreeMapSync, VectorSync};

#[derive(Clone, Default)]
pub struct State {
    accounts: RedBlackTreeMapSync<Address, Account>,
    /// The hashes of the blocks so far, for `BLOCKHASH`.
    block_hashes: VectorSync<B256>,
}

#[derive(Clone, Default)]
pub struct Account {
    /// Always holds the code.
    pub info: AccountInfo,
    storage: RedBlackTreeMapSync<U256, U256>,
}

impl Account {
    pub fn slot(&self, slot: U256) -> U256 {
        self.storage.get(&slot).copied().unwrap_or_default()
    }

    pub fn set_slot(&mut self, slot: U256, value: U256) {
        self.storage.insert_mut(slot, value);
    }

    pub fn clear_storage(&mut self) {
        self.storage = RedBlackTreeMapSync::default();
    }

    pub fn set_code(&mut self, code: Bytes) {
        // What only resembles an EIP-7702 delegation is plain code.
        let code =
            Bytecode::new_raw_checked(code.clone()).unwrap_or_else(|_| Bytecode::new_legacy(code));
        self.info.code_hash = code.hash_slow();
        self.info.code = Some(code);
    }
}

impl State {
    /// The account at `address`, which is empty if there is none.
    pub fn account(&self, address: Address) -> Account {
        self.accounts.get(&address).cloned().unwrap_or_default()
    }

    pub fn update(&mut self, address: Address, change: impl FnOnce(&mut Account)) {
        let mut account = self.account(address);
        change(&mut account);
        self.accounts.insert_mut(address, account);
    }

    /// Applies what a transaction changed.
    pub fn commit(&mut self, changes: EvmState) {
        for (address, changed) in changes.into_iter().filter(|(_, account)| account.is_touched()) {
            if changed.is_selfdestructed() || changed.is_empty() {
                self.accounts.remove_mut(&address);
                continue;
            }
            self.update(address, |account| {
                if changed.is_created() {
                    account.clear_storage();
                }
                for (slot, value) in changed.changed_storage_slots() {
                    account.set_slot(*slot, value.present_value);
                }
                account.info = changed.info;
            });
        }
    }

    pub fn push_block_hash(&mut self, hash: B256) {
        self.block_hashes.push_back_mut(hash);
    }
}

impl Database for State {
    type Error = Infallible;

    fn basic(&mut self, address: Address) -> Result<Option<AccountInfo>, Infallible> {
        Ok(self.accounts.get(&address).map(|account| account.info.clone()))
    }

    fn code_by_hash(&mut self, hash: B256) -> Result<Bytecode, Infallible> {
        let holder = self.accounts.values().find(|account| account.info.code_hash == hash);
        Ok(holder.and_then(|account| account.info.code.clone()).unwrap_or_default())
    }

    fn storage(&mut self, address: Address, slot: U256) -> Result<U256, Infallible> {
        Ok(self.accounts.get(&address).map(|account| account.slot(slot)).unwrap_or_default())
    }

    fn block_hash(&mut self, number: u64) -> Result<B256, Infallible> {
        Ok(self.block_hashes.get(number as usize).copied().unwrap_or_default())
    }
}
