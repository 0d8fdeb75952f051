//! Calls and creations. The fixed gas is paid when one starts, and the callee's when it ends.

use alloy_primitives::{Address, Bytes, U256};
use revm::{
    handler::FrameResult,
    interpreter::{
        CallInput, CallInputs, CallScheme, CallValue, CreateInputs, CreateScheme, FrameInput,
        InstructionResult,
    },
};
use wasmi::Val;

use super::{Host, Reply, Stop, window};
use crate::context::peek;

const VALUE_GAS: u64 = 9_000;
const NEW_ACCOUNT_GAS: u64 = 25_000;
const STIPEND: u64 = 2_300;
const CREATE_GAS: u64 = 32_000;
const HASH_WORD_GAS: u64 = 6;

const SUCCESS: u32 = 0;
const FAILURE: u32 = 2;

/// A frame that a program waits for, and where in its memory the outcome goes.
pub struct Callee {
    gas: u64,
    return_length: u32,
    /// Only a creation has one.
    created_address: Option<u32>,
}

struct Call {
    scheme: CallScheme,
    to: Address,
    input: Bytes,
    value: U256,
    gas: u64,
    return_length: u32,
}

impl Host<'_> {
    pub(super) fn call_contract(
        &mut self,
        to: u32,
        data: u32,
        length: u32,
        value: u32,
        gas: u64,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let call = self.read_call(CallScheme::Call, to, data, length, gas, return_length)?;
        self.call(Call { value: self.read_word(value)?, ..call })
    }

    pub(super) fn delegate_call_contract(
        &mut self,
        to: u32,
        data: u32,
        length: u32,
        gas: u64,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let call =
            self.read_call(CallScheme::DelegateCall, to, data, length, gas, return_length)?;
        self.call(call)
    }

    pub(super) fn static_call_contract(
        &mut self,
        to: u32,
        data: u32,
        length: u32,
        gas: u64,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let call = self.read_call(CallScheme::StaticCall, to, data, length, gas, return_length)?;
        self.call(call)
    }

    pub(super) fn create1(
        &mut self,
        code: u32,
        length: u32,
        value: u32,
        address: u32,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let code = self.export(code, length)?;
        self.create(CreateScheme::Create, code, value, address, return_length)
    }

    pub(super) fn create2(
        &mut self,
        code: u32,
        length: u32,
        value: u32,
        salt: u32,
        address: u32,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let code = self.export(code, length)?;
        let scheme = CreateScheme::Create2 { salt: self.read_word(salt)? };
        self.create(scheme, code, value, address, return_length)
    }

    pub(super) fn read_return_data(
        &mut self,
        destination: u32,
        offset: u32,
        length: u32,
    ) -> Result<u32, Stop> {
        let data = self.frame.return_data.clone();
        let part = window(&data, offset, length);
        self.pay_to_write(part.len())?;
        if !part.is_empty() {
            self.write(destination, part)?;
        }
        Ok(part.len() as u32)
    }

    pub(super) fn return_data_size(&mut self) -> Result<u32, Stop> {
        Ok(self.frame.return_data.len() as u32)
    }

    /// Takes in the result of `callee`, and returns what the import that started it returns.
    pub fn receive(&mut self, callee: Callee, result: FrameResult) -> Result<Option<Val>, Stop> {
        let created = match &result {
            FrameResult::Create(outcome) => outcome.address.filter(|_| outcome.result.is_ok()),
            FrameResult::Call(_) => None,
        };
        let result = result.into_interpreter_result();
        let unused = if result.result.is_ok_or_revert() { result.gas.remaining() } else { 0 };
        self.spend_gas(callee.gas - unused)?;
        if result.is_ok() {
            self.frame.refund += result.gas.refunded();
        }

        let has_data = result.result == InstructionResult::Revert
            || result.is_ok() && callee.created_address.is_none();
        let data = if has_data { result.output.clone() } else { Bytes::new() };
        self.set_return_data(callee.return_length, data)?;
        match callee.created_address {
            Some(pointer) => self.write(pointer, created.unwrap_or_default()).map(|()| None),
            None => Ok(Some(Val::I32(if result.is_ok() { SUCCESS } else { FAILURE } as i32))),
        }
    }

    fn read_call(
        &mut self,
        scheme: CallScheme,
        to: u32,
        data: u32,
        length: u32,
        gas: u64,
        return_length: u32,
    ) -> Result<Call, Stop> {
        let input = self.export(data, length)?;
        Ok(Call {
            scheme,
            to: self.read_address(to)?,
            input,
            value: U256::ZERO,
            gas,
            return_length,
        })
    }

    fn call(&mut self, call: Call) -> Result<Reply, Stop> {
        let pays = !call.value.is_zero();
        if pays && self.frame.is_static {
            return self.refuse(&call);
        }
        let (mut account, mut base_gas) = self.touch(call.to);
        if pays {
            base_gas += VALUE_GAS + if account.is_empty() { NEW_ACCOUNT_GAS } else { 0 };
        }
        if base_gas > self.gas_left() {
            self.spend_gas(self.gas_left())?;
            return self.refuse(&call);
        }
        self.spend_gas(base_gas)?;
        // Unlike in the EVM, the caller pays for as much of the stipend as the callee uses.
        let gas = call.gas.min(self.gas_left() * 63 / 64) + if pays { STIPEND } else { 0 };

        if let Some(delegate) = account.code.as_ref().and_then(|code| code.eip7702_address()) {
            account = peek(self.context, delegate);
        }
        let frame = &self.frame;
        let (caller, target_address, value) = match call.scheme {
            CallScheme::DelegateCall => {
                (frame.caller, frame.address, CallValue::Apparent(frame.value))
            }
            _ => (frame.address, call.to, CallValue::Transfer(call.value)),
        };
        let inputs = CallInputs {
            input: CallInput::Bytes(call.input),
            return_memory_offset: 0..0,
            gas_limit: gas,
            reservoir: 0,
            bytecode_address: call.to,
            known_bytecode: (account.code_hash, account.code.unwrap_or_default()),
            target_address,
            caller,
            value,
            scheme: call.scheme,
            is_static: frame.is_static || call.scheme == CallScheme::StaticCall,
            charged_new_account_state_gas: false,
        };
        let callee = Callee { gas, return_length: call.return_length, created_address: None };
        Ok(Reply::Callee(callee, FrameInput::Call(Box::new(inputs))))
    }

    /// Fails a call that cannot start. The program goes on.
    fn refuse(&mut self, call: &Call) -> Result<Reply, Stop> {
        self.set_return_data(call.return_length, Bytes::new())?;
        Ok(FAILURE.into())
    }

    fn create(
        &mut self,
        scheme: CreateScheme,
        code: Bytes,
        value: u32,
        address: u32,
        return_length: u32,
    ) -> Result<Reply, Stop> {
        let value = self.read_word(value)?;
        self.require_writable()?;
        let hashed_words = if scheme == CreateScheme::Create { 0 } else { code.len().div_ceil(32) };
        // Nitro treats too little gas for this as a fault, and takes none of it.
        self.spend_gas(CREATE_GAS + HASH_WORD_GAS * hashed_words as u64)
            .map_err(|_| Stop::Fault)?;
        let gas = self.gas_left() - self.gas_left() / 64;

        let inputs = CreateInputs::new(self.frame.address, scheme, value, code, gas, 0);
        let callee = Callee { gas, return_length, created_address: Some(address) };
        Ok(Reply::Callee(callee, FrameInput::Create(Box::new(inputs))))
    }

    fn set_return_data(&mut self, length_pointer: u32, data: Bytes) -> Result<(), Stop> {
        self.write(length_pointer, (data.len() as u32).to_le_bytes())?;
        self.frame.return_data = data;
        Ok(())
    }
}
