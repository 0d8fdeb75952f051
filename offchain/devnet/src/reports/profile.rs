//! Where the gas of a call goes.

use std::fmt;

use alloy_primitives::{Address, Selector};
use serde::{Deserialize, Serialize};

use crate::{
    stylus::INK_PER_GAS,
    trace::{ProgramCosts, StorageAccess, name},
    vm::Outcome,
};

/// The gas of one call, frame by frame. It prints as an indented table.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Profile {
    /// Whether the call succeeded.
    pub success: bool,
    /// What a receipt would show: the intrinsic gas, plus the first frame's, less the refund.
    pub gas_used: u64,
    /// The gas of the transaction itself and its calldata.
    pub intrinsic_gas: u64,
    /// The gas given back for restoring or clearing storage.
    pub refund: u64,
    /// Every frame, in the order in which they started.
    pub frames: Vec<FrameProfile>,
}

/// The gas of one frame.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FrameProfile {
    /// 0 for the outermost frame.
    pub depth: usize,
    /// The opcode that started it, such as `DELEGATECALL`.
    pub kind: String,
    /// Whose code ran.
    pub code_address: Address,
    /// The first four bytes of its input.
    pub selector: Option<Selector>,
    /// Whether it succeeded.
    pub success: bool,
    /// Its gas, with that of the frames inside it.
    pub gas: u64,
    /// Its gas without them. Only the stipend of an EVM call, which nobody pays, can make this too low.
    pub own_gas: u64,
    /// Its reads and writes. For a program, their gas is part of the host calls' ink too.
    pub storage: Vec<StorageAccess>,
    /// The parts of its own gas, if it is a Stylus program.
    pub program: Option<ProgramCosts>,
}

impl Profile {
    pub(crate) fn of(outcome: Outcome) -> Self {
        let Outcome { result, trace, .. } = outcome;
        let frames: Vec<_> = (trace.frames.iter().enumerate())
            .map(|(index, frame)| {
                let callees =
                    trace.subtree(index).iter().filter(|inner| inner.depth == frame.depth + 1);
                FrameProfile {
                    depth: frame.depth,
                    kind: name(frame.opcode).into(),
                    code_address: frame.code_address,
                    selector: frame.input.get(..4).map(Selector::from_slice),
                    success: frame.result.is_ok(),
                    gas: frame.gas_used,
                    own_gas: frame
                        .gas_used
                        .saturating_sub(callees.map(|callee| callee.gas_used).sum()),
                    storage: frame.storage().collect(),
                    program: frame.program.clone().map(ProgramCosts::sorted),
                }
            })
            .collect();
        let (spent, gas_used) = (result.gas().total_gas_spent(), result.tx_gas_used());
        let intrinsic_gas = spent - frames.first().map_or(0, |frame| frame.gas);
        Self {
            success: result.is_success(),
            gas_used,
            intrinsic_gas,
            refund: spent - gas_used,
            frames,
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { gas_used, intrinsic_gas, refund, .. } = self;
        writeln!(f, "{gas_used} gas: {intrinsic_gas} intrinsic, {refund} refunded")?;
        self.frames.iter().try_for_each(|frame| write!(f, "{frame}"))
    }
}

impl fmt::Display for FrameProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, code_address, gas, own_gas, .. } = self;
        let indent = "  ".repeat(self.depth);
        let selector = self.selector.map(|selector| format!(" {selector}")).unwrap_or_default();
        let failed = if self.success { "" } else { ", failed" };
        writeln!(
            f,
            "{indent}{kind} {code_address}{selector}: {gas} gas, {own_gas} its own{failed}"
        )?;

        let mut line = |gas: f64, label: &str| writeln!(f, "{indent}{gas:>12.1}  {label}");
        let in_gas = |ink: u64| ink as f64 / INK_PER_GAS as f64;
        if let Some(program) = &self.program {
            line(program.entry_gas as f64, if program.cached { "entry, cached" } else { "entry" })?;
            line(program.memory_gas as f64, "memory")?;
            for function in &program.functions {
                line(in_gas(function.ink), &function.name)?;
            }
            for call in &program.host_calls {
                line(in_gas(call.ink), &format!("{} x{}", call.name, call.calls))?;
            }
        }
        for access in &self.storage {
            line(access.gas as f64, &format!("({} {:#x})", access.opcode, access.slot))?;
        }
        Ok(())
    }
}
