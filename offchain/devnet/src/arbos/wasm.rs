//! ArbWasm: activates programs, keeps them alive, and reports on them.

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::{SolValue, sol};

use self::ArbWasm::ArbWasmCalls as Calls;
use super::{
    call::{Call, Failure, Method, Mutability, WRITE_GAS, revert},
    data_fee,
    programs::{
        CACHED_ENTRY_GAS, DAY, EXPIRY_DAYS, Inactive, KEEPALIVE_DAYS, Record, UNCACHED_ENTRY_GAS,
        stylus_version,
    },
};
use crate::{
    context::{code_of, peek},
    pages::{FREE_PAGES, PAGE_GAS, PAGE_LIMIT},
    stylus::{self, INK_PER_GAS, MAX_STACK_DEPTH, Program, Refusal},
};

const ACTIVATION_GAS: u64 = 1_659_168;

sol! {
    interface ArbWasm {
        function activateProgram(address program) external payable returns (uint16 version, uint256 dataFee);
        function codehashKeepalive(bytes32 codehash) external payable;

        function codehashVersion(bytes32 codehash) external view returns (uint16);
        function codehashAsmSize(bytes32 codehash) external view returns (uint32);
        function programVersion(address program) external view returns (uint16);
        function programInitGas(address program) external view returns (uint64 gas, uint64 gasWhenCached);
        function programMemoryFootprint(address program) external view returns (uint16);
        function programTimeLeft(address program) external view returns (uint64);

        function stylusVersion() external view returns (uint16);
        function inkPrice() external view returns (uint32);
        function maxStackDepth() external view returns (uint32);
        function freePages() external view returns (uint16);
        function pageGas() external view returns (uint16);
        function pageLimit() external view returns (uint16);
        function minInitGas() external view returns (uint64 gas, uint64 cached);
        function expiryDays() external view returns (uint16);
        function keepaliveDays() external view returns (uint16);

        event ProgramActivated(bytes32 indexed codehash, bytes32 moduleHash, address program, uint256 dataFee, uint16 version);
        event ProgramLifetimeExtended(bytes32 indexed codehash, uint256 dataFee);

        error ProgramNotWasm();
        error ProgramNotActivated();
        error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
        error ProgramExpired(uint64 ageInSeconds);
        error ProgramUpToDate();
        error ProgramKeepaliveTooSoon(uint64 ageInSeconds);
    }
}

impl Method for Calls {
    fn mutability(&self) -> Mutability {
        match self {
            Self::activateProgram(_) | Self::codehashKeepalive(_) => Mutability::Payable,
            _ => Mutability::View,
        }
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        let (version, now) = (stylus_version(call)?, call.now());
        let by_hash = |call: &mut Call, code_hash| -> Result<Record, Failure> {
            Ok(Record::load(call, code_hash)?.if_active(version, now)?)
        };
        let by_address = |call: &mut Call, program| {
            let code_hash = call.code_hash(program)?;
            by_hash(call, code_hash)
        };

        Ok(match self {
            Self::activateProgram(args) => {
                (version, activate(call, args.program, version)?).abi_encode()
            }
            Self::codehashKeepalive(args) => {
                let record = by_hash(call, args.codehash)?;
                keep_alive(call, args.codehash, record)?;
                Vec::new()
            }

            Self::codehashVersion(args) => by_hash(call, args.codehash)?.version.abi_encode(),
            Self::codehashAsmSize(args) => by_hash(call, args.codehash)?.native_bytes.abi_encode(),
            Self::programVersion(args) => by_address(call, args.program)?.version.abi_encode(),
            Self::programInitGas(args) => {
                let record = by_address(call, args.program)?;
                let gas = |cached| Record { cached, ..record }.entry_gas();
                (gas(false), gas(true)).abi_encode()
            }
            Self::programMemoryFootprint(args) => {
                by_address(call, args.program)?.pages.abi_encode()
            }
            Self::programTimeLeft(args) => {
                (EXPIRY_DAYS * DAY - by_address(call, args.program)?.age(now)).abi_encode()
            }

            Self::stylusVersion(_) => version.abi_encode(),
            Self::inkPrice(_) => INK_PER_GAS.abi_encode(),
            Self::maxStackDepth(_) => MAX_STACK_DEPTH.abi_encode(),
            Self::freePages(_) => FREE_PAGES.abi_encode(),
            Self::pageGas(_) => PAGE_GAS.abi_encode(),
            Self::pageLimit(_) => PAGE_LIMIT.abi_encode(),
            Self::minInitGas(_) => (UNCACHED_ENTRY_GAS, CACHED_ENTRY_GAS).abi_encode(),
            Self::expiryDays(_) => EXPIRY_DAYS.abi_encode(),
            Self::keepaliveDays(_) => KEEPALIVE_DAYS.abi_encode(),
        })
    }
}

/// Returns the data fee.
fn activate(call: &mut Call, address: Address, version: u16) -> Result<U256, Failure> {
    call.spend(ACTIVATION_GAS)?;
    let account = peek(call.context, address);
    let (code_hash, code) = (account.code_hash, code_of(&account));
    let old = Record::load(call, code_hash)?;
    if old.if_active(version, call.now()).is_ok() {
        return Err(revert(ArbWasm::ProgramUpToDate {}));
    }
    if !stylus::is_program(&code) {
        return Err(revert(ArbWasm::ProgramNotWasm {}));
    }

    let program = Program::load(code_hash, &code)?;
    let costs = &program.costs;
    let free_pages = PAGE_LIMIT.saturating_sub(call.context.chain.pages.open);
    Refusal::if_over(free_pages.into(), costs.pages.into(), "pages of memory")?;
    // Nitro stores a hash of the module too.
    call.spend(costs.compile_gas + WRITE_GAS)?;

    let record = Record {
        version,
        cached_entry: costs.cached_entry,
        uncached_entry: costs.uncached_entry,
        pages: costs.pages,
        native_bytes: costs.native_bytes.next_multiple_of(1024),
        ..old.renewed(call.now())
    };
    record.save(call, code_hash)?;
    let fee = data_fee::pay(call, costs.native_bytes)?;
    call.emit(&ArbWasm::ProgramActivated {
        codehash: code_hash,
        moduleHash: program.wasm_hash,
        program: address,
        dataFee: fee,
        version,
    })?;
    Ok(fee)
}

fn keep_alive(call: &mut Call, code_hash: B256, record: Record) -> Result<(), Failure> {
    let age = record.age(call.now());
    if age < KEEPALIVE_DAYS * DAY {
        return Err(revert(ArbWasm::ProgramKeepaliveTooSoon { ageInSeconds: age }));
    }
    record.renewed(call.now()).save(call, code_hash)?;
    let fee = data_fee::pay(call, record.native_bytes)?;
    call.emit(&ArbWasm::ProgramLifetimeExtended { codehash: code_hash, dataFee: fee })
}

impl From<Inactive> for Failure {
    fn from(inactive: Inactive) -> Self {
        match inactive {
            Inactive::NotActivated => revert(ArbWasm::ProgramNotActivated {}),
            Inactive::NeedsUpgrade { version, current } => {
                revert(ArbWasm::ProgramNeedsUpgrade { version, stylusVersion: current })
            }
            Inactive::Expired { age } => revert(ArbWasm::ProgramExpired { ageInSeconds: age }),
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Packing => Self::Revert(Vec::new()),
            Refusal::Wasm(reason) => Self::Halt(format!("program activation failed: {reason}")),
        }
    }
}
