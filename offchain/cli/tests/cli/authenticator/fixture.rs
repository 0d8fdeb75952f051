//! Authenticators as processes, and the dApp as a library.

use std::{
    fs,
    io::Write,
    process::{Child, Command, Stdio},
    sync::Mutex,
};

use alloy_primitives::{Address, Bytes, U256, keccak256};
use serde_json::{Map, Value, json};
use stile_client::{
    Error, Signer, UserOperation,
    account::{Account, EcdsaKey, Operation, Options, call},
    remote::{Asking, Authenticator, Report, Schema, jwe::DecryptionKey},
};
use tempfile::NamedTempFile;

use crate::support::{Desk, PAYEE, Service, Store, eventually};

pub const TWO_OF_THREE: &str = "--first $ALICE --first $BOB --first $CAROL --first-threshold 2";

pub fn key_of(person: &str) -> EcdsaKey {
    EcdsaKey(Signer::from_bytes(&keccak256(person)).unwrap())
}

/// What `stile authenticator … env:PERSON` is.
pub fn authenticator_of(person: &str) -> Authenticator {
    Authenticator::new(DecryptionKey::from_seed(keccak256(person)), None)
}

pub fn relay() -> (Service, Store) {
    let store = Store::sqlite();
    (Service::start("relay", &store, &[]), store)
}

pub fn object(json: Value) -> Map<String, Value> {
    serde_json::from_value(json).unwrap()
}

/// A request for `operation`, before encryption.
pub fn request_for(operation: &Operation) -> Value {
    json!({
        "entrypoint": operation.entry_point.address(),
        "chainId": format!("{:#x}", operation.chain_id),
        "userOp": UserOperation::without_signature(operation),
    })
}

pub fn seal(authenticator: &Authenticator, request: Value) -> Value {
    let schema = Schema::parse(authenticator.schema().to_string().as_bytes()).unwrap();
    schema.seal(object(request)).unwrap()
}

impl Desk {
    pub fn with_client<T>(&self, work: impl AsyncFnOnce(&Account) -> T) -> T {
        self.node.client(async |chain| work(&Account::at(chain, self.account).await.unwrap()).await)
    }

    /// Sets the account's authenticators to `entries`.
    pub fn list(&self, entries: Value, signers: &str) {
        fs::write(self.path("entries.json"), entries.to_string()).unwrap();
        self.ok(&format!("account metadata entries.json {signers}"));
    }

    /// An operation that pays 7 wei, priced for whoever may sign.
    pub fn payment(&self) -> Operation {
        self.payment_vouched_by(&[])
    }

    pub fn payment_vouched_by(&self, validators: &[(u32, Address)]) -> Operation {
        self.with_client(async |account| {
            let stubs = account.dearest_stubs(validators).await.unwrap();
            let calls = [call::transfer(PAYEE, U256::from(7))];
            account.build_for(&calls, &stubs, &Options::default()).await.unwrap()
        })
    }

    /// Asks the account's authenticators, and returns all that was heard too.
    pub fn ask(
        &self,
        operation: &Operation,
        asking: &Asking,
        tell: impl Fn(&Report) + Sync,
    ) -> (Result<Bytes, Error>, Vec<Report>) {
        let heard = Mutex::new(Vec::new());
        let tell = |report: &Report| {
            heard.lock().unwrap().push(report.clone());
            tell(report);
        };
        let signature = self
            .with_client(async |account| account.ask_authenticators(operation, asking, tell).await);
        (signature, heard.into_inner().unwrap())
    }

    /// `stile authenticator listen`, for a person whose one key both decrypts and signs.
    pub fn listen(&self, person: &str, flags: &str) -> Listener {
        let line = format!("authenticator listen env:{person} -s env:{person} {flags}");
        Listener::start(self.command(line.trim_end()))
    }
}

pub struct Listener {
    child: Child,
    /// Its stdout and stderr, as a person sees them.
    screen: NamedTempFile,
}

impl Listener {
    pub fn start(mut command: Command) -> Self {
        let screen = NamedTempFile::new().unwrap();
        let file = screen.reopen().unwrap();
        command.stdin(Stdio::piped()).stdout(file.try_clone().unwrap()).stderr(file);
        Self { child: command.spawn().unwrap(), screen }
    }

    pub fn screen(&self) -> String {
        fs::read_to_string(&self.screen).unwrap()
    }

    /// Waits until it has shown `words` so many times.
    #[track_caller]
    pub fn shows(&self, times: usize, words: &str) {
        eventually(words, || {
            let screen = self.screen();
            assert!(!screen.contains("error: "), "{screen}");
            screen.matches(words).count() >= times
        });
    }

    pub fn types(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// Closes its input, and waits for its exit code.
    pub fn hang_up(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
