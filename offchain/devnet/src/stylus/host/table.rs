//! Every host call: its signature, its fixed ink, and the opcode that a trace shows for it.

use revm::bytecode::opcode;
use wasmi::{Val, ValType};

use super::{Host, Reply, Stop};

/// The ink of entering the host.
pub const CALL: u64 = 8_400;
/// The ink of each pointer to a value of fixed size.
const POINTER: u64 = 5_040;
/// The ink of a request to the EVM.
pub const EVM: u64 = 59_673;

/// An import that programs may use.
pub struct HostCall {
    pub name: &'static str,
    pub params: &'static [ValType],
    pub results: &'static [ValType],
    pub(super) ink: u64,
    /// Set where the opcode says all. Calls that touch storage or accounts record their own steps.
    pub(super) opcode: Option<u8>,
    pub(super) run: fn(&mut Host, &[Val]) -> Result<Reply, Stop>,
}

/// Binds each import to the method of [`Host`] that has its name.
macro_rules! host_calls {
    ($($name:ident($($param:ty),*) $(-> $result:ty)? = $ink:expr $(, $opcode:ident)?;)*) => {
        &[$(HostCall {
            name: stringify!($name),
            params: &[$(<$param>::TYPE),*],
            results: &[$(<$result>::TYPE)?],
            ink: $ink,
            opcode: [$(opcode::$opcode)?].first().copied(),
            run: |host, arguments| {
                let mut _arguments = arguments.iter();
                host.$name($(<$param>::take(&mut _arguments)?),*).map(Reply::from)
            },
        }),*]
    };
}

pub static HOST_CALLS: &[HostCall] = host_calls! {
    read_args(u32) = CALL;
    write_result(u32, u32) = CALL;
    exit_early(u32) = 0;
    pay_for_memory_grow(u32) = 0;
    emit_log(u32, u32, u32) = CALL + EVM;

    storage_load_bytes32(u32, u32) = CALL + 2 * POINTER;
    storage_cache_bytes32(u32, u32) = CALL + 2 * POINTER;
    storage_flush_cache(u32) = CALL + EVM;
    transient_load_bytes32(u32, u32) = CALL + 2 * POINTER + EVM;
    transient_store_bytes32(u32, u32) = CALL + 2 * POINTER + EVM;

    call_contract(u32, u32, u32, u32, u64, u32) -> u32 = CALL + 3 * POINTER + EVM;
    delegate_call_contract(u32, u32, u32, u64, u32) -> u32 = CALL + 3 * POINTER + EVM;
    static_call_contract(u32, u32, u32, u64, u32) -> u32 = CALL + 3 * POINTER + EVM;
    create1(u32, u32, u32, u32, u32) = CALL + 3 * POINTER + EVM;
    create2(u32, u32, u32, u32, u32, u32) = CALL + 4 * POINTER + EVM;
    read_return_data(u32, u32, u32) -> u32 = CALL + EVM;
    return_data_size() -> u32 = CALL;

    account_balance(u32, u32) = CALL + 2 * POINTER + EVM, BALANCE;
    account_code(u32, u32, u32, u32) -> u32 = CALL + EVM;
    account_code_size(u32) -> u32 = CALL + EVM;
    account_codehash(u32, u32) = CALL + 2 * POINTER + EVM;

    block_basefee(u32) = CALL + POINTER, BASEFEE;
    block_coinbase(u32) = CALL + POINTER, COINBASE;
    block_gas_limit() -> u64 = CALL, GASLIMIT;
    block_number() -> u64 = CALL, NUMBER;
    block_timestamp() -> u64 = CALL, TIMESTAMP;
    chainid() -> u64 = CALL, CHAINID;
    contract_address(u32) = CALL + POINTER, ADDRESS;
    evm_gas_left() -> u64 = CALL, GAS;
    evm_ink_left() -> u64 = CALL, GAS;
    msg_reentrant() -> u32 = CALL;
    msg_sender(u32) = CALL + POINTER, CALLER;
    msg_value(u32) = CALL + POINTER, CALLVALUE;
    tx_gas_price(u32) = CALL + POINTER, GASPRICE;
    tx_ink_price() -> u32 = CALL, GASPRICE;
    tx_origin(u32) = CALL + POINTER, ORIGIN;

    native_keccak256(u32, u32, u32) = 121_800;
    math_div(u32, u32) = CALL + 3 * POINTER + 20_000;
    math_mod(u32, u32) = CALL + 3 * POINTER + 20_000;
    math_pow(u32, u32) = CALL + 3 * POINTER;
    math_add_mod(u32, u32, u32) = CALL + 4 * POINTER + 21_000;
    math_mul_mod(u32, u32, u32) = CALL + 4 * POINTER + 24_100;
};

/// An unsigned view of a WASM integer.
trait Integer: Sized {
    const TYPE: ValType;

    fn take(arguments: &mut std::slice::Iter<Val>) -> Result<Self, Stop>;
}

impl Integer for u32 {
    const TYPE: ValType = ValType::I32;

    fn take(arguments: &mut std::slice::Iter<Val>) -> Result<Self, Stop> {
        arguments.next().and_then(Val::i32).map(i32::cast_unsigned).ok_or(Stop::Fault)
    }
}

impl Integer for u64 {
    const TYPE: ValType = ValType::I64;

    fn take(arguments: &mut std::slice::Iter<Val>) -> Result<Self, Stop> {
        arguments.next().and_then(Val::i64).map(i64::cast_unsigned).ok_or(Stop::Fault)
    }
}

impl From<()> for Reply {
    fn from((): ()) -> Self {
        Self::Value(None)
    }
}

impl From<u32> for Reply {
    fn from(value: u32) -> Self {
        Self::Value(Some(Val::I32(value.cast_signed())))
    }
}

impl From<u64> for Reply {
    fn from(value: u64) -> Self {
        Self::Value(Some(Val::I64(value.cast_signed())))
    }
}
