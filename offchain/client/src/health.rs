//! Reads from a chain whether a release is there, and fit for use.

use alloy_primitives::{Address, U256, hex};
use alloy_sol_types::{SolInterface, sol};
use stile_entry_points::Version;

pub use crate::status::Status;
use crate::{
    Chain, Error, Result, Transaction,
    arbitrum::{
        ARB_WASM, ARB_WASM_CACHE,
        ArbWasm::{self, ArbWasmErrors},
        ArbWasmCache, P256_VERIFY,
    },
    release::{Program, Release},
};

/// A day, in seconds.
pub const DAY: u64 = 86_400;

/// The shortest unstake delay, in seconds, with which ERC-7562 counts an entity as staked.
pub(crate) const UNSTAKE_DELAY: u32 = DAY as u32;

/// A valid P-256 signature, as the precompile takes it: hash, r, s, x, y.
const VALID_P256_INPUT: [u8; 160] = hex!(
    "e461bb21614d1cb7a77d5ccd980d7138f8ab030446d77dad0dde7a5a476535eb"
    "91d33fe555ce798b54b63745bbaf965c159e8684d55130991bea4856ef7a1c38"
    "a06673ccbae7cb9970b8f089897d10cc047ee47c345c9a2eb1b6ccf680d03d47"
    "2bc1607693ced286bb9047870376b8061b9897a9cf81ea9a2388df5aa53d1ab8"
    "60605dc932110510043232a58ed89bcea63315e1138cee9292580b53dde4b82a"
);

sol! {
    function getDepositInfo(address account) external view
        returns (uint256 deposit, bool staked, uint112 stake, uint32 unstakeDelaySec, uint48 withdrawTime);
}

impl Status {
    /// Reads the status of `program`.
    pub async fn read(chain: &Chain, release: &Release, program: Program) -> Result<Self> {
        let address = release.address(program);
        let code = chain.code(address).await?;
        if code.is_empty() {
            return Ok(Self::Missing);
        }
        if code != program.code() {
            return Ok(Self::WrongCode);
        }
        match chain.call(ARB_WASM, &ArbWasm::programTimeLeftCall { program: address }).await {
            Ok(seconds_left) => Ok(Self::Active { seconds_left }),
            Err(error) => Self::from_refusal(error),
        }
    }

    /// Tells ArbWasm's reasons for calling a program inactive from any other error.
    pub(crate) fn from_refusal(error: Error) -> Result<Self> {
        match error.revert_data().and_then(|data| ArbWasmErrors::abi_decode(data).ok()) {
            Some(ArbWasmErrors::ProgramNotActivated(_)) => Ok(Self::NotActivated),
            Some(ArbWasmErrors::ProgramExpired(_)) => Ok(Self::Expired),
            Some(ArbWasmErrors::ProgramNeedsUpgrade(_)) => Ok(Self::NeedsUpgrade),
            _ => Err(error),
        }
    }
}

/// What an address has staked on an EntryPoint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stake {
    /// The stake, in wei.
    pub amount: U256,
    /// How long it takes to withdraw, in seconds.
    pub unstake_delay: u32,
    /// False once the withdrawal has begun.
    pub locked: bool,
}

impl Stake {
    /// Reads the stake of `account`. It is `None` when the EntryPoint is not deployed.
    pub async fn read(chain: &Chain, version: Version, account: Address) -> Result<Option<Self>> {
        if !chain.has_code(version.address()).await? {
            return Ok(None);
        }
        let info = chain.call(version.address(), &getDepositInfoCall { account }).await?;
        let amount = U256::from(info.stake);
        Ok(Some(Self { amount, unstake_delay: info.unstakeDelaySec, locked: info.staked }))
    }

    /// Whether it counts for a bundler that asks for `minimum` wei.
    pub fn meets(&self, minimum: U256) -> bool {
        self.locked && self.amount >= minimum && self.unstake_delay >= UNSTAKE_DELAY
    }
}

/// Fails unless the chain runs Stylus programs.
pub async fn ensure_stylus(chain: &Chain) -> Result<()> {
    match chain.call(ARB_WASM, &ArbWasm::stylusVersionCall {}).await {
        Ok(1..) => Ok(()),
        Ok(0) | Err(Error::BadReturn { .. } | Error::Reverted(_)) => {
            Err(Error::NoStylus(chain.id()))
        }
        // Before Stylus, an Arbitrum chain may hold the invalid opcode at ArbWasm's address.
        Err(Error::Refused { message, .. }) if message.contains("invalid opcode") => {
            Err(Error::NoStylus(chain.id()))
        }
        Err(error) => Err(error),
    }
}

/// Whether `program` is in the chain's cache, which makes each call to it cheaper.
pub async fn is_cached(chain: &Chain, program: Program) -> Result<bool> {
    let codehash = program.code_hash();
    chain.call(ARB_WASM_CACHE, &ArbWasmCache::codehashIsCachedCall { codehash }).await
}

/// Whether the P-256 precompile is there, which only a valid signature can show.
pub async fn has_p256_precompile(chain: &Chain) -> Result<bool> {
    let call = Transaction::new(P256_VERIFY, VALID_P256_INPUT);
    match chain.simulate(Address::ZERO, &call, None).await {
        Ok(answer) => Ok(answer[..] == U256::ONE.to_be_bytes::<32>()),
        Err(Error::Reverted(_)) => Ok(false),
        Err(error) => Err(error),
    }
}
