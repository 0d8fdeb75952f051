//! A chain with a stopped clock, and short ways to put code on it and call it.

use std::{io::Write, sync::LazyLock};

use alloy_consensus::{
    SignableTransaction, TxEip1559, TxEnvelope, TypedTransaction, crypto::secp256k1::sign_message,
};
use alloy_eips::Encodable2718;
use alloy_primitives::{Address, B256, Bytes, TxKind, U64, U256, keccak256};
use alloy_rpc_types_eth::TransactionReceipt;
use alloy_sol_types::{SolCall, sol};
use revm::{bytecode::opcode::*, precompile::u64_to_address};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use stile_devnet::{Config, Devnet, RpcError};
use stile_entry_points::{DEV_ADDRESS, DEV_CHAIN_ID, DEV_KEY};

pub const ARB_WASM: Address = u64_to_address(0x71);
pub const ARB_WASM_CACHE: Address = u64_to_address(0x72);
pub const BASE_FEE: u128 = 100_000_000;
/// More than any data fee here.
pub const FEE: u64 = 10u64.pow(17);
pub const DAY: u64 = 86_400;

/// EVM code that returns the block's timestamp.
pub const CLOCK: &[u8] = &[TIMESTAMP, PUSH0, MSTORE, PUSH1, 32, PUSH0, RETURN];

sol! {
    function activateProgram(address program) returns (uint16 version, uint256 dataFee);
    function cacheProgram(address program);
}

pub struct Chain(pub Devnet);

impl Chain {
    pub fn new() -> Self {
        static TEMPLATE: LazyLock<Chain> =
            LazyLock::new(|| Chain::with(Config { manual_clock: true, ..Config::default() }));
        Self(TEMPLATE.0.fork())
    }

    pub fn with(config: Config) -> Self {
        Self(Devnet::new(config).unwrap())
    }

    pub fn get<T: DeserializeOwned>(&self, method: &str, params: Value) -> T {
        serde_json::from_value(self.0.request(method, params).unwrap()).unwrap()
    }

    pub fn number(&self, method: &str, params: Value) -> u64 {
        self.get::<U64>(method, params).to()
    }

    pub fn error(&self, method: &str, params: Value) -> RpcError {
        self.0.request(method, params).unwrap_err()
    }

    pub fn balance(&self, address: Address) -> U256 {
        self.get("eth_getBalance", json!([address]))
    }

    pub fn wait(&self, seconds: u64) {
        self.number("evm_increaseTime", json!([seconds]));
    }

    pub fn call(&self, to: Address, data: impl Into<Bytes>) -> Result<Bytes, RpcError> {
        self.call_with(json!({ "from": DEV_ADDRESS, "to": to, "data": data.into() }))
    }

    pub fn call_with(&self, request: Value) -> Result<Bytes, RpcError> {
        self.0
            .request("eth_call", json!([request]))
            .map(|output| serde_json::from_value(output).unwrap())
    }

    pub fn view<C: SolCall>(&self, to: Address, call: C) -> C::Return {
        C::abi_decode_returns(&self.call(to, call.abi_encode()).unwrap()).unwrap()
    }

    /// The dev key's next transaction.
    pub fn transaction(
        &self,
        to: impl Into<TxKind>,
        data: impl Into<Bytes>,
        value: u64,
    ) -> TxEip1559 {
        TxEip1559 {
            chain_id: DEV_CHAIN_ID,
            nonce: self.number("eth_getTransactionCount", json!([DEV_ADDRESS])),
            gas_limit: 20_000_000,
            max_fee_per_gas: BASE_FEE,
            to: to.into(),
            value: U256::from(value),
            input: data.into(),
            ..TxEip1559::default()
        }
    }

    pub fn mine(&self, transaction: impl Into<TypedTransaction>) -> TransactionReceipt {
        let hash: B256 = self.get("eth_sendRawTransaction", json!([sign(transaction)]));
        self.get("eth_getTransactionReceipt", json!([hash]))
    }

    /// Mines a transaction that must succeed.
    pub fn send(
        &self,
        to: impl Into<TxKind>,
        data: impl Into<Bytes>,
        value: u64,
    ) -> TransactionReceipt {
        let receipt = self.mine(self.transaction(to, data, value));
        assert!(receipt.status(), "{receipt:?}");
        receipt
    }

    pub fn deploy(&self, code: &[u8]) -> Address {
        self.send(TxKind::Create, init_code(code), 0).contract_address.unwrap()
    }

    /// Deploys and activates a [`module`].
    pub fn program(&self, wat: &str) -> Address {
        let program = self.deploy(&pack(wat));
        self.activate(program);
        program
    }

    pub fn activate(&self, program: Address) {
        self.send(ARB_WASM, activateProgramCall { program }.abi_encode(), FEE);
    }

    pub fn code_hash(&self, address: Address) -> B256 {
        keccak256(self.get::<Bytes>("eth_getCode", json!([address])))
    }
}

pub fn sign(transaction: impl Into<TypedTransaction>) -> Bytes {
    let transaction = transaction.into();
    let signature = sign_message(DEV_KEY, transaction.signature_hash()).unwrap();
    TxEnvelope::from(transaction.into_signed(signature)).encoded_2718().into()
}

pub fn init_code(code: &[u8]) -> Vec<u8> {
    let [high, low] = u16::try_from(code.len()).unwrap().to_be_bytes();
    [&[PUSH2, high, low, DUP1, PUSH1, 10, PUSH0, CODECOPY, PUSH0, RETURN], code].concat()
}

/// The text of a program with one page of memory. `imports` gives each host call's name and type.
pub fn module(imports: &[(&str, &str)], items: &str, entry_point: &str) -> String {
    let common = [("read_args", "(param i32)"), ("write_result", "(param i32 i32)")];
    let imports: String = (common.iter().chain(imports))
        .map(|(name, ty)| format!(r#"(import "vm_hooks" "{name}" (func ${name} {ty}))"#))
        .collect();
    format!(
        r#"(module {imports} (memory (export "memory") 1 1) {items}
            (func (export "user_entrypoint") (param $length i32) (result i32) {entry_point} (i32.const 0)))"#
    )
}

/// A program that returns its input.
pub fn echo() -> String {
    module(
        &[],
        "",
        "(call $read_args (i32.const 0)) (call $write_result (i32.const 0) (local.get $length))",
    )
}

/// The code that holds `wat` on chain.
pub fn pack(wat: &str) -> Vec<u8> {
    let mut packer = brotli::CompressorWriter::new(vec![0xEF, 0xF0, 0, 0], 4_096, 1, 16);
    packer.write_all(&wat::parse_str(wat).unwrap()).unwrap();
    packer.into_inner()
}

/// `bytes` as a WAT string.
pub fn wat_string(bytes: &[u8]) -> String {
    format!(r#""{}""#, bytes.iter().map(|byte| format!("\\{byte:02x}")).collect::<String>())
}
