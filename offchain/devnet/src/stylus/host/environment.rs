//! A program's input, output, memory and logs, and the facts of its call, transaction and block.

use alloy_primitives::{B256, Bytes, Log, U256};
use revm::context_interface::{JournalTr, Transaction};

use super::{Host, Stop, table};
use crate::stylus::INK_PER_GAS;

impl Host<'_> {
    pub(super) fn read_args(&mut self, destination: u32) -> Result<(), Stop> {
        self.pay_to_write(self.frame.input.len())?;
        self.write(destination, self.frame.input.clone())
    }

    pub(super) fn write_result(&mut self, data: u32, length: u32) -> Result<(), Stop> {
        self.frame.output = self.export(data, length)?;
        Ok(())
    }

    pub(super) fn exit_early(&mut self, status: u32) -> Result<(), Stop> {
        Err(Stop::Exit { success: status == 0 })
    }

    pub(super) fn pay_for_memory_grow(&mut self, pages: u32) -> Result<(), Stop> {
        // Nitro reads 16 bits. No memory can grow by more.
        match pages as u16 {
            0 => self.spend_ink(table::CALL),
            pages => {
                let gas = self.context.chain.pages.grow(pages);
                self.spend_gas(gas)
            }
        }
    }

    /// `data` holds the topics, then the rest.
    pub(super) fn emit_log(&mut self, data: u32, length: u32, topics: u32) -> Result<(), Stop> {
        if topics > 4 || length < 32 * topics {
            return Err(Stop::Fault);
        }
        self.pay_to_read(length)?;
        self.spend_gas(375 * u64::from(1 + topics) + 8 * u64::from(length - 32 * topics))?;
        self.require_writable()?;
        let (topics, data) = self.read(data, length)?.split_at(32 * topics as usize);
        let topics = topics.chunks(32).map(B256::from_slice).collect();
        let log = Log::new_unchecked(self.frame.address, topics, Bytes::copy_from_slice(data));
        self.context.journaled_state.log(log);
        Ok(())
    }

    pub(super) fn block_basefee(&mut self, destination: u32) -> Result<(), Stop> {
        self.write_word(destination, U256::from(self.context.block.basefee))
    }

    pub(super) fn block_coinbase(&mut self, destination: u32) -> Result<(), Stop> {
        self.write(destination, self.context.block.beneficiary)
    }

    pub(super) fn block_gas_limit(&mut self) -> Result<u64, Stop> {
        Ok(self.context.block.gas_limit)
    }

    pub(super) fn block_number(&mut self) -> Result<u64, Stop> {
        Ok(self.context.block.number.saturating_to())
    }

    pub(super) fn block_timestamp(&mut self) -> Result<u64, Stop> {
        Ok(self.context.block.timestamp.saturating_to())
    }

    pub(super) fn chainid(&mut self) -> Result<u64, Stop> {
        Ok(self.context.cfg.chain_id)
    }

    pub(super) fn contract_address(&mut self, destination: u32) -> Result<(), Stop> {
        self.write(destination, self.frame.address)
    }

    pub(super) fn evm_gas_left(&mut self) -> Result<u64, Stop> {
        Ok(self.gas_left())
    }

    pub(super) fn evm_ink_left(&mut self) -> Result<u64, Stop> {
        Ok(self.frame.ink)
    }

    pub(super) fn msg_reentrant(&mut self) -> Result<u32, Stop> {
        Ok(self.frame.reentrant.into())
    }

    pub(super) fn msg_sender(&mut self, destination: u32) -> Result<(), Stop> {
        self.write(destination, self.frame.caller)
    }

    pub(super) fn msg_value(&mut self, destination: u32) -> Result<(), Stop> {
        self.write_word(destination, self.frame.value)
    }

    pub(super) fn tx_gas_price(&mut self, destination: u32) -> Result<(), Stop> {
        let price = self.context.tx.effective_gas_price(self.context.block.basefee.into());
        self.write_word(destination, U256::from(price))
    }

    pub(super) fn tx_ink_price(&mut self) -> Result<u32, Stop> {
        Ok(INK_PER_GAS as u32)
    }

    pub(super) fn tx_origin(&mut self, destination: u32) -> Result<(), Stop> {
        self.write(destination, self.context.tx.caller)
    }
}
