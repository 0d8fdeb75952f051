//! Executes one transaction as Nitro does: revm, with Stylus frames and the ArbOS precompiles.

mod frames;
mod precompiles;
mod stepping;
mod tracing;

use std::convert::Infallible;

use revm::{
    context::{BlockEnv, CfgEnv, TxEnv},
    context_interface::{
        JournalTr,
        result::{EVMError, ExecutionResult},
    },
    handler::{EthFrame, Handler, MainnetHandler},
    primitives::hardfork::SpecId,
    state::EvmState,
};
use stile_entry_points::DEV_CHAIN_ID;

use self::{frames::Machine, precompiles::Precompiles};
use crate::{
    context::{Context, Extras},
    pages::Pages,
    state::State,
    trace::Trace,
};

/// The EVM of ArbOS 51.
const SPEC: SpecId = SpecId::OSAKA;

/// Why a transaction cannot be included.
pub type Invalid = EVMError<Infallible>;

/// How closely to watch a transaction.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// A signed transaction, under every check.
    Transaction,
    /// A call: from any address, with any nonce, and free if it names no gas price.
    Call,
    /// A call that leaves a trace.
    Trace,
    /// A call whose trace has the ink of each function too.
    Profile,
}

/// Where a transaction runs.
#[derive(Clone)]
pub struct Environment {
    pub state: State,
    pub block: BlockEnv,
    pub p256_precompile: bool,
}

/// What a transaction did.
pub struct Outcome {
    pub result: ExecutionResult,
    pub changes: EvmState,
    /// Empty unless the mode asks for it.
    pub trace: Trace,
}

impl Environment {
    pub fn execute(&self, tx: TxEnv, mode: Mode) -> Result<Outcome, Invalid> {
        let mut cfg = CfgEnv::new_with_spec(SPEC);
        cfg.chain_id = DEV_CHAIN_ID;
        // Arbitrum has its own cap on gas, and no floor on the price of calldata.
        cfg.tx_gas_limit_cap = Some(u64::MAX);
        cfg.disable_eip7623 = true;
        // `Machine` applies this rule itself, with an exception for Stylus.
        cfg.disable_eip3541 = true;
        if mode != Mode::Transaction {
            cfg.disable_eip3607 = true;
            cfg.disable_nonce_check = true;
            cfg.disable_base_fee = tx.gas_price == 0;
        }

        let extras = Extras {
            pages: Pages::default(),
            trace: matches!(mode, Mode::Trace | Mode::Profile).then(Trace::default),
            profiling: mode == Mode::Profile,
        };
        let context: Context =
            revm::Context::<BlockEnv, TxEnv, CfgEnv, State>::new(self.state.clone(), SPEC)
                .with_chain(extras)
                .with_cfg(cfg)
                .with_block(self.block.clone())
                .with_tx(tx);
        let mut machine = Machine::new(context, Precompiles::new(self.p256_precompile));
        let result = MainnetHandler::<_, Invalid, EthFrame>::default().run(&mut machine)?;

        let mut context = machine.into_context();
        let changes = context.journaled_state.finalize();
        Ok(Outcome { result, changes, trace: context.chain.trace.unwrap_or_default() })
    }
}
