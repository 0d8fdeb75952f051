//! The account's program for describing itself.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

mod metadata;

use alloc::vec::Vec;

use alloy_primitives::{B256, Bytes, U256, aliases::U192};
use alloy_sol_types::SolCall;
use stile_account_common::storage::{
    self, factors, hooks,
    recovery::{Pending, RecoveryState},
};
use stile_core::{
    Result,
    calldata::{Calldata, is_batch_mode},
    factor::Role,
    header::{Header, STORAGE_VERSION},
    policy::Member,
    time::has_lapsed,
    typed_data,
};
use stile_interface::{
    ApprovalErrors::OwnerNotFound,
    AuthFactorInfo, IAccountMetadata,
    IAccountMetadataSetter::IAccountMetadataSetterCalls,
    IAccountViews::{IAccountViewsCalls as Calls, eip712DomainReturn},
    IEntryPointLedger::getNonceCall,
    PolicyErrors::NoCode,
    RecoveryStatus,
};
use stile_runtime::{
    calls,
    dispatch::{Answer, decode, decode_last, done, refuse_value, returns},
    host,
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    let header = storage::header()?;
    if calldata.selector == IAccountMetadata::getAuthenticationInfoCall::SELECTOR {
        return Ok(metadata::encoded());
    }
    if let Some(IAccountMetadataSetterCalls::setAuthenticationInfo(call)) = decode(calldata)? {
        return done(metadata::set(call.info));
    }
    match decode_last(calldata)? {
        Calls::entryPoint(call) => returns(&call, header.entry_point.address()),
        Calls::getNonce(call) => returns(&call, nonce(&header)?),
        Calls::getOwnerAtIndex(call) => returns(&call, owner(call.index)?),
        Calls::getAuthFactors(call) => {
            returns(&call, factors::members(&header).iter().map(info).collect())
        }
        Calls::getThresholds(call) => returns(&call, factors::thresholds(&header)),
        Calls::getHooks(call) => returns(&call, hooks::all(&header)),
        Calls::getRecoveryStatus(call) => returns(&call, recovery_status(&header)),
        Calls::nextFactorId(call) => returns(&call, header.next_id.into()),
        Calls::storageVersion(call) => returns(&call, STORAGE_VERSION),
        Calls::supportsExecutionMode(call) => returns(&call, is_batch_mode(&call.mode)),
        Calls::eip712Domain(call) => returns(&call, eip712_domain()),
    }
}

fn nonce(header: &Header) -> Result<U256> {
    let target = header.entry_point.address();
    let nonce = calls::view(target, &getNonceCall { sender: host::this(), key: U192::ZERO });
    Ok(nonce.ok_or(NoCode { target })?)
}

fn owner(id: U256) -> Result<Bytes> {
    let member =
        factors::member(id.saturating_to()).filter(|member| member.record.role == Role::First);
    Ok(member.ok_or(OwnerNotFound { id })?.key.into())
}

fn info(member: &Member) -> AuthFactorInfo {
    AuthFactorInfo { id: member.id, role: member.record.role as u8, factor: member.factor() }
}

fn recovery_status(header: &Header) -> RecoveryStatus {
    let state = RecoveryState::load();
    let pending = Pending::load().filter(|pending| !has_lapsed(pending.ready_at, host::now()));
    let (proposal, role, ready_at) = pending
        .map(|pending| (pending.hash, pending.role as u8, pending.ready_at))
        .unwrap_or_default();
    RecoveryStatus {
        delays: state.delays,
        nonces: state.nonces,
        proposal,
        proposedBy: role,
        readyAt: ready_at,
        freezeNonce: state.freeze_nonce,
        canFreeze: !state.is_freeze_used,
        thawsAt: header.thaws_at,
    }
}

fn eip712_domain() -> eip712DomainReturn {
    let domain = host::domain();
    eip712DomainReturn {
        // One bit each for name, version, chain and contract; none for the salt.
        fields: [0b1111].into(),
        name: typed_data::NAME.into(),
        version: typed_data::VERSION.into(),
        chainId: U256::from(domain.chain_id),
        verifyingContract: domain.account,
        salt: B256::ZERO,
        extensions: Vec::new(),
    }
}
