//! Records this release: it uses contracts as their owners would, and keeps what they stored.

mod everything;
mod signed;

use std::collections::BTreeSet;

use stile_client::Signer;
use stile_core::code::IMPLEMENTATION_SLOT;
use stile_interface::IProviderRegistry::{
    addValidatorCall, removeValidatorCall, transferAdminCall,
};
use stile_tests::{prelude::*, released::Recording};

pub use self::everything::{ETH_LEFT, TOKENS_LEFT, proposal};
use crate::{
    abi, signatures,
    state::{self, Exchange, GAS, Keys, Programs, State, TIME, key},
};

/// That of every signed message.
const DEADLINE: u64 = TIME + DAY;

pub async fn record(world: &World) -> Recording {
    let (programs, state) = (Programs::revive(world).await, State::empty());
    state.deploy_loader(world).await;
    let mut recorder = Recorder { world, programs, state, slots: BTreeSet::new() };
    let keys = Keys::of(&recorder.state);
    for (name, program) in [("hook", "$hook"), ("validator", "$validator"), ("token", "$token")] {
        recorder.shell(name, program).await;
    }
    recorder.provider().await;
    recorder.everything(&keys).await;
    let signers = recorder.signers(&keys).await;
    recorder.keep_storage().await;
    let cases = recorder.sign_everything(&keys, &signers).await;

    vec![
        (abi::FILE, abi::record()),
        (state::FILE, recorder.programs.print(&recorder.state)),
        (signatures::FILE, recorder.programs.print(&cases)),
    ]
}

struct Recorder<'a> {
    world: &'a World,
    programs: Programs,
    state: State,
    /// Each slot that a transaction has touched, with its contract.
    slots: BTreeSet<(Address, B256)>,
}

impl Recorder<'_> {
    async fn shell(&mut self, name: &str, program: &str) -> Address {
        let storage = [(IMPLEMENTATION_SLOT, self.programs.address(program).into_word())].into();
        self.state.deploy_shell(self.world, name, &storage).await;
        self.state.storage.insert(name.to_owned(), storage);
        self.state.address(name)
    }

    async fn account(&mut self, name: &str, config: Config) -> Account {
        let address = self.shell(name, "$account").await;
        self.submit(Transaction::call(address, &IAccountSetup::initializeCall { config })).await;
        self.state.account(self.world, name).await
    }

    /// Its metadata is longer than a word, and a removal has reordered its list.
    async fn provider(&mut self) {
        let (provider, admin) = (self.shell("provider", "$registry").await, key("admin").0);
        let address = |name| key(name).address();
        let config = ProviderConfig {
            admin: admin.address(),
            defaultValidator: address("default validator"),
            validators: ["revoked", "cached", "in flight"].map(address).into(),
            metadata: r#"{"version":"1","rpcUrls":["https://codes.example"]}"#.into(),
        };
        self.world.fund(admin.address(), ETHER).await;
        for data in [
            IProviderRegistry::initializeCall { config }.abi_encode(),
            addValidatorCall { validator: address("uncached") }.abi_encode(),
            removeValidatorCall { validator: address("revoked") }.abi_encode(),
            transferAdminCall { newAdmin: address("next admin") }.abi_encode(),
        ] {
            self.submit_as(&admin, Transaction::new(provider, data)).await;
        }
    }

    async fn relay(&mut self, account: &Account, calls: &[Call], approvers: &[&dyn Approver]) {
        self.submit(account.sign_batch(calls, DEADLINE, approvers).await.unwrap()).await;
    }

    async fn submit(&mut self, transaction: Transaction) {
        self.submit_as(&self.world.sender, transaction).await;
    }

    async fn submit_as(&mut self, sender: &Signer, transaction: Transaction) {
        let Transaction { to, data, .. } = transaction.clone();
        let profile = self.world.devnet().profile(sender.address(), to, data).unwrap();
        let accesses = profile.frames.iter().flat_map(|frame| &frame.storage);
        self.slots.extend(accesses.map(|access| (access.address, access.slot.into())));
        self.world
            .chain
            .send(sender, transaction.gas(GAS))
            .await
            .unwrap_or_else(|it| panic!("{it}"));
    }

    async fn keep_storage(&mut self) {
        for name in Vec::from_iter(self.state.storage.keys().cloned()) {
            let shell = self.state.address(&name);
            for &(_, slot) in self.slots.iter().filter(|it| it.0 == shell) {
                let word = self.world.chain.storage(shell, slot).await.unwrap();
                let storage = self.state.storage.get_mut(&name).unwrap();
                storage.extend((!word.is_zero()).then_some((slot, word)));
            }
        }
    }

    async fn keep_view(&mut self, name: &str, to: Address, data: impl Into<Bytes>) {
        self.state.views.push(Exchange::ask(self.world, name, &Transaction::new(to, data)).await);
    }
}
