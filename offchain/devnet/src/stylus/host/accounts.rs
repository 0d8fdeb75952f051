//! The balance and code of other accounts.

use alloy_primitives::{Address, B256, Bytes};
use revm::{bytecode::opcode, context_interface::JournalTr, state::AccountInfo};

use super::{Host, Stop, window};
use crate::{context::code_of, trace::Step};

const WARM_GAS: u64 = 100;
const COLD_GAS: u64 = 2_600;
/// Code is priced as if it had the greatest size.
const CODE_GAS: u64 = 700;

impl Host<'_> {
    pub(super) fn account_balance(&mut self, address: u32, destination: u32) -> Result<(), Stop> {
        self.require_gas(COLD_GAS)?;
        let (account, gas) = self.touch(self.read_address(address)?);
        self.spend_gas(gas)?;
        self.write_word(destination, account.balance)
    }

    pub(super) fn account_code(
        &mut self,
        address: u32,
        offset: u32,
        length: u32,
        destination: u32,
    ) -> Result<u32, Stop> {
        let code = self.code(address, opcode::EXTCODECOPY)?;
        self.pay_to_write(code.len())?;
        let part = window(&code, offset, length);
        self.write(destination, part)?;
        Ok(part.len() as u32)
    }

    pub(super) fn account_code_size(&mut self, address: u32) -> Result<u32, Stop> {
        Ok(self.code(address, opcode::EXTCODESIZE)?.len() as u32)
    }

    pub(super) fn account_codehash(&mut self, address: u32, destination: u32) -> Result<(), Stop> {
        self.require_gas(COLD_GAS)?;
        let address = self.read_address(address)?;
        let (account, gas) = self.touch(address);
        self.spend_gas(gas)?;
        let has_code = !account.is_empty_code_hash();
        self.record(Step::Code { opcode: opcode::EXTCODEHASH, next: None, address, has_code });
        self.write(destination, if account.is_empty() { B256::ZERO } else { account.code_hash })
    }

    /// Warms an account (EIP-2929), and returns it with the gas that this costs.
    pub(super) fn touch(&mut self, address: Address) -> (AccountInfo, u64) {
        let Ok(account) = self.context.journaled_state.load_account_with_code(address);
        (account.info.clone(), if account.is_cold { COLD_GAS } else { WARM_GAS })
    }

    fn code(&mut self, address: u32, opcode: u8) -> Result<Bytes, Stop> {
        self.require_gas(COLD_GAS)?;
        let address = self.read_address(address)?;
        let code = match &self.frame.last_code {
            Some((last, code)) if *last == address => code.clone(),
            _ => {
                let (account, gas) = self.touch(address);
                self.spend_gas(gas + CODE_GAS)?;
                code_of(&account)
            }
        };
        if !code.is_empty() {
            self.frame.last_code = Some((address, code.clone()));
        }
        self.record(Step::Code { opcode, next: None, address, has_code: !code.is_empty() });
        Ok(code)
    }
}
