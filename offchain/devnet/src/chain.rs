//! The blocks, and mining. A copy of a chain shares its memory, which makes forks and snapshots cheap.

use alloy_consensus::{
    Header, Receipt, ReceiptEnvelope, Sealable, Sealed, TxEnvelope, proofs, transaction::Recovered,
};
use alloy_primitives::{Address, B256, U256, address};
use revm::context::{BlockEnv, TxEnv};
use rpds::VectorSync;

use crate::{
    clock::Clock,
    state::State,
    vm::{Environment, Invalid, Mode},
};

/// 0.1 gwei, Nitro's least. It never rises here.
pub const BASE_FEE: u64 = 100_000_000;
/// The most gas that a transaction can use, whatever its limit.
pub const MAX_TRANSACTION_GAS: u64 = 32_000_000;

/// What Nitro's headers show. It limits nothing.
const BLOCK_GAS_LIMIT: u64 = 1 << 50;
const SEQUENCER: Address = address!("0xA4b000000000000000000073657175656e636572");

#[derive(Clone)]
pub struct Chain {
    /// Never empty.
    blocks: VectorSync<Block>,
    p256_precompile: bool,
    pub clock: Clock,
}

pub struct Block {
    pub header: Sealed<Header>,
    /// The state after it.
    pub state: State,
    pub transaction: Option<Mined>,
}

/// A transaction in a block.
pub struct Mined {
    pub signed: Recovered<TxEnvelope>,
    pub receipt: ReceiptEnvelope,
}

impl Chain {
    pub fn new(genesis: Environment, clock: Clock) -> Self {
        let p256_precompile = genesis.p256_precompile;
        let mut chain = Self { blocks: VectorSync::default(), p256_precompile, clock };
        chain.seal(genesis, None);
        chain
    }

    pub fn head(&self) -> &Block {
        self.blocks.last().expect("a chain starts with its genesis block")
    }

    pub fn block(&self, number: u64) -> Option<&Block> {
        self.blocks.get(number.try_into().ok()?)
    }

    pub fn block_by_hash(&self, hash: B256) -> Option<&Block> {
        self.blocks.iter().rev().find(|block| block.header.hash() == hash)
    }

    pub fn transaction(&self, hash: B256) -> Option<(&Block, &Mined)> {
        let mut mined =
            self.blocks.iter().rev().filter_map(|block| Some((block, block.transaction.as_ref()?)));
        mined.find(|(_, mined)| *mined.signed.tx_hash() == hash)
    }

    /// The timestamp of the next block. As on Arbitrum, it may equal the last one.
    pub fn now(&self) -> u64 {
        self.clock.now().max(self.head().header.timestamp)
    }

    /// Where the next transaction will run.
    pub fn next(&self) -> Environment {
        let head = self.head();
        Environment { block: block_env(head.header.number + 1, self.now()), ..self.after(head) }
    }

    /// The state that `block` left, at its number and time.
    pub fn after(&self, block: &Block) -> Environment {
        Environment {
            state: block.state.clone(),
            block: block_env(block.header.number, block.header.timestamp),
            p256_precompile: self.p256_precompile,
        }
    }

    /// Mines a block with `signed`, which `tx` describes. A transaction that reverts is mined too.
    pub fn mine(&mut self, signed: Recovered<TxEnvelope>, mut tx: TxEnv) -> Result<(), Invalid> {
        tx.gas_limit = tx.gas_limit.min(MAX_TRANSACTION_GAS);
        let mut next = self.next();
        let outcome = next.execute(tx, Mode::Transaction)?;
        next.state.commit(outcome.changes);

        let success = outcome.result.is_success();
        let receipt = Receipt {
            status: success.into(),
            cumulative_gas_used: outcome.result.tx_gas_used(),
            logs: if success { outcome.result.into_logs() } else { Vec::new() },
        };
        let receipt = ReceiptEnvelope::from_typed(signed.tx_type(), receipt);
        self.seal(next, Some(Mined { signed, receipt }));
        Ok(())
    }

    /// Mines a block without a transaction, in which `change` alters the state.
    pub fn mine_change<T>(&mut self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut next = self.next();
        let result = change(&mut next.state);
        self.seal(next, None);
        result
    }

    fn seal(&mut self, environment: Environment, transaction: Option<Mined>) {
        let Environment { mut state, block, .. } = environment;
        let mut header = Header {
            parent_hash: self.blocks.last().map(|parent| parent.header.hash()).unwrap_or_default(),
            number: block.number.saturating_to(),
            timestamp: block.timestamp.saturating_to(),
            beneficiary: block.beneficiary,
            difficulty: block.difficulty,
            gas_limit: block.gas_limit,
            base_fee_per_gas: Some(block.basefee),
            ..Header::default()
        };
        if let Some(Mined { signed, receipt }) = &transaction {
            header.gas_used = receipt.cumulative_gas_used();
            header.logs_bloom = *receipt.logs_bloom();
            header.transactions_root = proofs::calculate_transaction_root(&[signed.inner()]);
            header.receipts_root = proofs::calculate_receipt_root(&[receipt]);
        }
        let header = header.seal_slow();
        state.push_block_hash(header.hash());
        self.blocks.push_back_mut(Block { header, state, transaction });
        self.clock.release();
    }
}

pub fn block_env(number: u64, timestamp: u64) -> BlockEnv {
    BlockEnv {
        number: U256::from(number),
        timestamp: U256::from(timestamp),
        beneficiary: SEQUENCER,
        gas_limit: BLOCK_GAS_LIMIT,
        basefee: BASE_FEE,
        difficulty: U256::ONE,
        prevrandao: Some(U256::ONE.into()),
        ..BlockEnv::default()
    }
}
