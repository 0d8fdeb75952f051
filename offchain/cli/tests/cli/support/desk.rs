//! Somebody's terminal: a folder, a few keys, a node and an account.

use std::{fs, path::PathBuf, process::Command};

use alloy_primitives::{Address, keccak256};
use serde_json::Value;
use stile_client::Signer;
use tempfile::TempDir;

use super::{Node, Run, repository, stile};

pub const PAYEE: Address = Address::repeat_byte(0x99);
/// Each is also the variable that holds that person's key.
const PEOPLE: [&str; 5] = ["ALICE", "BOB", "CAROL", "DAVE", "ERIN"];

pub fn address_of(person: &str) -> Address {
    Signer::from_bytes(&keccak256(person)).unwrap().address()
}

/// The code blocks of a page under docs/ in this language, joined.
pub fn manual(page: &str, language: &str) -> String {
    let page = fs::read_to_string(repository().join("docs").join(page)).unwrap();
    page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

pub struct Desk {
    pub node: Node,
    pub account: Address,
    folder: TempDir,
}

impl Desk {
    pub fn new() -> Self {
        Self {
            node: Node::deployed(),
            account: Address::ZERO,
            folder: tempfile::tempdir().unwrap(),
        }
    }

    /// With an account that has one ETH.
    pub fn with_account(settings: &str) -> Self {
        Self::new().create(settings)
    }

    pub fn create(self, settings: &str) -> Self {
        let created = self.ok(&format!("account create --fund 1eth {settings}"));
        Self { account: created["account"].as_str().unwrap().parse().unwrap(), ..self }
    }

    pub fn on_sepolia(self) -> Self {
        Self { node: self.node.posing_as_sepolia(super::wei("1 ether")), ..self }
    }

    /// Puts in an address for `$ALICE`, `$PAYEE` and so on.
    pub fn expand(&self, text: &str) -> String {
        let people = PEOPLE.map(|person| (person, address_of(person)));
        let names = people.into_iter().chain([("PAYEE", PAYEE), ("ACCOUNT", self.account)]);
        names.fold(text.to_owned(), |text, (name, address)| {
            text.replace(&format!("${name}"), &address.to_string())
        })
    }

    /// `line` is split at spaces, but for those that are written as `~`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = stile(&[]);
        command.args(self.expand(line).split(' ').map(|word| word.replace('~', " ")));
        command.current_dir(&self.folder).env("STILE_RPC_URL", &self.node.url);
        command.envs(PEOPLE.map(|person| (person, keccak256(person).to_string())));
        command
            .envs((!self.account.is_zero()).then(|| ("STILE_ACCOUNT", self.account.to_string())));
        command.env("STILE_PASSWORD", "correct horse");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).succeeds().json()
    }

    /// Asserts one line of error, and that nothing was sent.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &str) {
        let blocks = self.node.blocks();
        self.run(line).fails_in_one_line(code, &self.expand(words));
        assert_eq!(self.node.blocks(), blocks);
    }

    /// Asserts that it succeeds and prints `words`.
    #[track_caller]
    pub fn says(&self, line: &str, words: &str) {
        let said = self.run(line).succeeds().stdout;
        assert!(said.contains(&self.expand(words)), "{said}");
    }

    /// Makes a software passkey in `file`, and returns its factor.
    pub fn passkey(&self, file: &str) -> String {
        self.ok(&format!("key new {file} --test-passkey"))["factor"].as_str().unwrap().to_owned()
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.path(file), self.expand(text)).unwrap();
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// Changes a JSON file.
    pub fn edit(&self, file: &str, edit: impl FnOnce(&mut Value)) {
        let mut json = serde_json::from_str(&self.read(file)).unwrap();
        edit(&mut json);
        self.write(file, &json.to_string());
    }

    /// The payee's balance in wei.
    pub fn paid(&self) -> u128 {
        self.node.balance(PAYEE).to()
    }
}
