//! Recorded contracts, and loading them under today's programs.
//!
//! A program's address changes with its code, but signatures and storage are bound to addresses. So
//! each recorded contract is a *shell*: a proxy at an address that follows from its name alone. In a
//! file, `$program` stands for wherever that program is today.

use std::collections::BTreeMap;

use alloy_primitives::{hex, keccak256};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use stile_client::release::Program;
use stile_core::code::{IMPLEMENTATION_SLOT, init_code, proxy_code};
use stile_entry_points::CREATE2_DEPLOYER;
use stile_tests::{prelude::*, released::Release};

pub const FILE: &str = "storage.json";
/// When everything is recorded: the start of 2100, since a clock only moves on.
pub const TIME: u64 = 4_102_444_800;
pub const PAYEE: Address = Address::repeat_byte(0x99);
/// Enough for any transaction here.
pub const GAS: u64 = 30_000_000;

/// Stores its calldata, which is pairs of a slot and a word.
const LOADER: &[u8] =
    &hex!("5f 5b 80 36 14 6016 57  80 6020 01 35 81 35 55  6040 01 6001 56  5b 00");

#[derive(Serialize, Deserialize)]
pub struct State {
    /// The init code of a shell. It runs the loader, until that stores another implementation.
    shell: Bytes,
    loader: Bytes,
    /// By the name of the shell.
    pub storage: BTreeMap<String, BTreeMap<B256, B256>>,
    pub views: Vec<Exchange>,
}

/// A call of a shell or an EntryPoint, and what it returned.
#[derive(Serialize, Deserialize)]
pub struct Exchange {
    pub name: String,
    pub to: Address,
    pub data: Bytes,
    pub answer: Bytes,
}

impl Exchange {
    pub async fn ask(world: &World, name: &str, transaction: &Transaction) -> Self {
        let answer = world.chain.simulate(Address::ZERO, transaction, None).await;
        let answer = answer.unwrap_or_else(|error| panic!("{name}: {error}"));
        Self { name: name.to_owned(), to: transaction.to, data: transaction.data.clone(), answer }
    }

    pub fn transaction(&self) -> Transaction {
        Transaction::new(self.to, self.data.clone()).gas(GAS)
    }

    pub async fn assert_same_answer(&self, world: &World) {
        let today = Self::ask(world, &self.name, &self.transaction()).await;
        assert_eq!(today.answer, self.answer, "{}", self.name);
    }
}

impl State {
    pub fn empty() -> Self {
        let loader = Bytes::from(init_code(LOADER, &[]));
        let implementation = (IMPLEMENTATION_SLOT, created_at("loader", &loader).into_word());
        let shell = init_code(&proxy_code(), &[implementation]).into();
        Self { shell, loader, storage: BTreeMap::new(), views: Vec::new() }
    }

    /// Puts the contracts of `release` on the chain.
    pub async fn load(world: &World, programs: &Programs, release: &Release) -> Self {
        let state: Self = programs.read(release, FILE);
        state.deploy_loader(world).await;
        for (name, storage) in &state.storage {
            state.deploy_shell(world, name, storage).await;
        }
        state
    }

    pub fn address(&self, name: &str) -> Address {
        created_at(name, &self.shell)
    }

    pub async fn account(&self, world: &World, name: &str) -> Account {
        Account::at(&world.chain, self.address(name)).await.unwrap()
    }

    pub async fn deploy_loader(&self, world: &World) {
        create(world, "loader", &self.loader).await;
    }

    /// It gets one ETH.
    pub async fn deploy_shell(&self, world: &World, name: &str, storage: &BTreeMap<B256, B256>) {
        create(world, name, &self.shell).await;
        let pairs =
            Vec::from_iter(storage.iter().flat_map(|(slot, word)| [slot.0, word.0])).concat();
        world.submit(Transaction::new(self.address(name), pairs).value(ETHER).gas(GAS)).await;
    }
}

/// Where the code is that shells run, by the name that files have for it.
pub struct Programs(BTreeMap<&'static str, Address>);

impl Programs {
    /// Moves the clock to [`TIME`], and brings back the programs, which have expired by then.
    pub async fn revive(world: &World) -> Self {
        world.advance_to(TIME).await;
        world.reactivate().await;
        Self(BTreeMap::from([
            ("$account", address_of(Program::Account)),
            ("$hook", address_of(Program::Crypto2faHook)),
            ("$registry", address_of(Program::AuthProvider)),
            ("$validator", address_of(Program::PasskeyValidator)),
            ("$token", world.erc20().await),
        ]))
    }

    pub fn address(&self, name: &str) -> Address {
        self.0[name]
    }

    pub fn read<T: DeserializeOwned>(&self, release: &Release, file: &str) -> T {
        let fill =
            |text: String, (name, address): (&&str, _)| text.replace(name, &hex::encode(address));
        serde_json::from_str(&self.0.iter().fold(release.read(file), fill)).unwrap()
    }

    pub fn print(&self, value: &impl Serialize) -> String {
        let blank =
            |text: String, (name, address): (&&str, _)| text.replace(&hex::encode(address), name);
        self.0.iter().fold(serde_json::to_string_pretty(value).unwrap(), blank) + "\n"
    }
}

/// The keys of the recorded accounts. Each follows from its name, and guards nothing.
pub struct Keys {
    pub passkey: SoftwarePasskey,
    /// It has no pins, does not verify its user, and its assertions go verbatim.
    pub u2f: SoftwarePasskey,
    pub contract: ContractKey,
    pub hook: HookKey,
    provider: Address,
}

impl Keys {
    pub fn of(state: &State) -> Self {
        let passkey = SoftwarePasskey::from_seed;
        let origins =
            ["https://a.wallet.example", SoftwarePasskey::ORIGIN, "android:apk-key-hash:a"];
        let pinned = passkey("passkey").pinned_to(SoftwarePasskey::RP_ID, &origins);
        Self {
            passkey: pinned.used_at(SoftwarePasskey::ORIGIN).with_high_s(),
            u2f: passkey("u2f").unpinned().used_at("http://localhost").with_flags(1),
            contract: ContractKey::passkey(state.address("validator"), passkey("contract")),
            hook: HookKey { hook: state.address("hook"), key: key("hook") },
            provider: state.address("provider"),
        }
    }

    /// `validator`, vouching for `identity`.
    pub fn voucher(&self, identity: &str, validator: &str) -> ValidatorKey {
        let identity = stile_core::factor::ProviderKey {
            provider: self.provider,
            default_validator: key("default validator").address(),
            name: keccak256(identity),
        };
        ValidatorKey { identity, key: key(validator), expiry: TIME + 30 * DAY }
    }
}

pub fn key(name: &str) -> EcdsaKey {
    EcdsaKey::from_seed(name)
}

fn created_at(name: &str, init_code: &[u8]) -> Address {
    CREATE2_DEPLOYER.create2_from_code(keccak256(name), init_code)
}

async fn create(world: &World, name: &str, init_code: &[u8]) {
    let data = [keccak256(name).as_slice(), init_code].concat();
    world.submit(Transaction::new(CREATE2_DEPLOYER, data).gas(GAS)).await;
}
