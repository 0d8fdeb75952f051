//! The steps of `validateUserOp` that are the same whoever signed.

use alloy_primitives::{B256, U256};
use alloy_sol_types::SolCall;
use stile_core::{
    Result, Revert,
    approval::Approval,
    calldata::{Calldata, malformed},
    config::Trust,
    ensure,
    header::Header,
    operation::{Fee, UserOp},
};
use stile_interface::{ApprovalErrors::PaymasterNotNamed, IAccountCore::validateUserOpCall};
use stile_runtime::{
    calls::{self, ALL_GAS},
    dispatch::{Answer, refuse_value, require_caller},
};

use crate::storage::{self, cache};

/// A call of `validateUserOp` by the account's EntryPoint.
#[derive(Clone, Copy, Debug)]
pub struct Validation<'a> {
    /// The account's.
    pub header: Header,
    /// The operation.
    pub op: UserOp<'a>,
    /// What the account's deposit lacks.
    pub missing_funds: &'a [u8; 32],
}

impl<'a> Validation<'a> {
    /// Fails for any other caller.
    #[inline]
    pub fn enter(calldata: Calldata<'a>) -> Result<Self> {
        let header = storage::header()?;
        require_caller(header.entry_point.address())?;
        refuse_value()?;
        calldata.read(|arguments| {
            Some(Self { header, op: UserOp::read(arguments)?, missing_funds: arguments.word(2)? })
        })
    }

    /// Who pays, and how much at most.
    pub fn fee(&self) -> Result<Fee> {
        self.op.fee().ok_or_else(Self::malformed)
    }

    /// The error for a field of the operation that cannot be read.
    pub fn malformed() -> Revert {
        malformed(validateUserOpCall::SELECTOR)
    }

    /// Pays the prefund and gives the verdict. The EntryPoint checks the clock, and that it was paid.
    #[inline]
    pub fn finish(&self, approval: &Approval) -> Answer {
        let entry_point = self.header.entry_point;
        if *self.missing_funds != [0; 32] {
            calls::try_call(
                entry_point.address(),
                U256::from_be_bytes(*self.missing_funds),
                &[],
                ALL_GAS,
            );
        }
        let window = approval.window.and(self.header.thawed());
        Ok(B256::from(entry_point.validation_data(approval.is_granted(), window)).to_vec())
    }

    /// As [`Self::finish`], for signers whose operations must also meet some `terms`. A breach reverts
    /// with its reason, except under a stub, which bundlers simulate with outsized gas limits.
    pub fn finish_within(&self, approval: &Approval, terms: Result) -> Answer {
        if approval.is_granted() {
            terms?;
        }
        self.finish(approval)
    }
}

/// Fails if the operation uses a paymaster that the account has not named, which might charge it.
pub fn check_paymaster(fee: &Fee) -> Result {
    if let Some(paymaster) = fee.paymaster {
        ensure!(cache::trust(paymaster) != Trust::None, PaymasterNotNamed { paymaster });
    }
    Ok(())
}
