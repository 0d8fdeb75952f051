//! What every frame of a transaction runs in, be it EVM code, a program or a precompile.

use std::fmt::Display;

use alloy_primitives::{Address, Bytes};
use revm::{
    Database, Journal,
    context::{BlockEnv, CfgEnv, TxEnv},
    context_interface::{JournalTr, LocalContextTr},
    interpreter::{Gas, InstructionResult, InterpreterResult},
    state::AccountInfo,
};

use crate::{pages::Pages, state::State, trace::Trace};

pub type Context = revm::Context<BlockEnv, TxEnv, CfgEnv, State, Journal<State>, Extras>;

/// What a transaction needs beyond revm's context.
pub struct Extras {
    pub pages: Pages,
    pub trace: Option<Trace>,
    /// Whether programs count their ink by function.
    pub profiling: bool,
}

/// Ends a frame with all its gas. If it is the outermost one, `reason` is the error that the client sees.
pub fn halt(context: &mut Context, gas_limit: u64, reason: impl Display) -> InterpreterResult {
    if context.journaled_state.depth() == 1 {
        context.local.set_precompile_error_context(reason.to_string());
    }
    let gas = Gas::new_spent_with_reservoir(gas_limit, 0);
    InterpreterResult::new(InstructionResult::PrecompileError, Bytes::new(), gas)
}

/// Reads an account without warming it.
pub fn peek(context: &mut Context, address: Address) -> AccountInfo {
    let journal = &mut context.journaled_state;
    if let Some(account) = journal.inner.state.get(&address) {
        return account.info.clone();
    }
    let Ok(account) = journal.database.basic(address);
    account.unwrap_or_default()
}

/// The code of an account. [`State`] always loads it with the rest.
pub fn code_of(account: &AccountInfo) -> Bytes {
    account.code.as_ref().map(|code| code.original_bytes()).unwrap_or_default()
}
