//! Compiles the files in `tests/solidity` on first use, with npm's solc, and deploys their contracts.

use std::{
    collections::BTreeMap,
    env,
    fs::{self, File},
    path::{Path, PathBuf},
    process::Command,
};

use alloy_primitives::{Address, B256, Bytes, Keccak256, keccak256};
use alloy_sol_types::{SolType, SolValue, abi::TokenSeq};
use serde::{Deserialize, Serialize};
use stile_client::Transaction;
use stile_entry_points::CREATE2_DEPLOYER;

use crate::World;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const COMPILER: &str = "tests/solidity/compile.mjs";

/// What the compiler prints.
#[derive(Serialize, Deserialize)]
struct Compiled {
    /// Each file that it read, from the repository's root.
    sources: Vec<PathBuf>,
    /// The init code of each contract in the file.
    contracts: BTreeMap<String, Bytes>,
}

impl Compiled {
    /// Changes when a source, the settings or solc's version does.
    fn digest(&self) -> B256 {
        let mut hasher = Keccak256::new();
        let tools = [COMPILER, "package-lock.json"].map(PathBuf::from);
        for path in tools.iter().chain(&self.sources) {
            hasher.update(keccak256(fs::read(Path::new(ROOT).join(path)).unwrap_or_default()));
        }
        hasher.finalize()
    }
}

impl World {
    /// Deploys a new `contract` from `file`. `arguments` is a tuple for its constructor, whose caller
    /// is the CREATE2 deployer.
    pub async fn deploy_solidity<A>(&self, file: &str, contract: &str, arguments: A) -> Address
    where
        A: SolValue,
        for<'a> <A::SolType as SolType>::Token<'a>: TokenSeq<'a>,
    {
        self.deploy_code(&[&init_code(file, contract)[..], &arguments.abi_encode_params()].concat())
            .await
    }

    /// Runs `init_code`, and returns the address of what it deployed.
    pub async fn deploy_code(&self, init_code: &[u8]) -> Address {
        let salt = self.seed();
        self.submit(Transaction::new(CREATE2_DEPLOYER, [salt.as_slice(), init_code].concat()))
            .await;
        CREATE2_DEPLOYER.create2_from_code(salt, init_code)
    }
}

/// The init code of `contract`. `file` may import from its own directory, from `node_modules` and
/// from `contracts/solidity`.
pub fn init_code(file: &str, contract: &str) -> Bytes {
    let entry = cache_directory().join(format!("{file}.json"));
    // Other tests, and other test binaries, may want the same file now.
    let lock = File::create(entry.with_extension("lock")).unwrap();
    lock.lock().unwrap();

    let cached = fs::read(&entry).ok().and_then(|json| serde_json::from_slice(&json).ok());
    let mut compiled = match cached {
        Some((digest, compiled)) if B256::eq(&digest, &Compiled::digest(&compiled)) => compiled,
        _ => {
            let compiled = compile(file);
            fs::write(&entry, serde_json::to_vec(&(compiled.digest(), &compiled)).unwrap())
                .unwrap();
            compiled
        }
    };
    compiled.contracts.remove(contract).unwrap_or_else(|| panic!("{file} has no {contract}"))
}

fn compile(file: &str) -> Compiled {
    let output = Command::new("node").args([COMPILER, file]).current_dir(ROOT).output();
    let output = output.expect("the Solidity mocks need Node.js: run scripts/setup");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Beside the test binary, wherever the target directory is.
fn cache_directory() -> PathBuf {
    let directory = env::current_exe().unwrap().with_file_name("solidity");
    fs::create_dir_all(&directory).unwrap();
    directory
}
