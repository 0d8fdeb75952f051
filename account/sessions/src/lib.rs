//! The account's program for granting and revoking session keys. `stile_core::session` has their rules.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

use stile_account_common::{
    access::require_approved,
    storage::{
        self, hooks,
        sessions::{self, Stored},
    },
};
use stile_core::{
    Result,
    calldata::Calldata,
    ensure,
    packed::MAX_VARINT,
    session::{OffLimits, check_grant},
};
use stile_interface::{
    IAccountSessions::{
        IAccountSessionsCalls as Calls, SessionGranted, SessionRevoked, getSessionRangeReturn,
        getSessionReturn,
    },
    PolicyErrors::IdsExhausted,
    Session,
};
use stile_runtime::{
    dispatch::{Answer, decode_last, done, refuse_value, returns},
    host,
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    storage::header()?;
    match decode_last(calldata)? {
        Calls::grantSession(call) => returns(&call, grant(&call.session)?),
        Calls::revokeSession(call) => done(revoke(call.id)),
        Calls::revokeAllSessions(_) => done(require_approved().map(|_| sessions::end_all())),
        Calls::getSession(call) => returns(&call, describe(call.id)?),
        Calls::getSessionRange(call) => {
            let range = sessions::range();
            returns(&call, getSessionRangeReturn { first: range.start, next: range.end })
        }
    }
}

fn grant(session: &Session) -> Result<u32> {
    let hooks = &hooks::addresses(&require_approved()?);
    let record = check_grant(session, OffLimits { account: host::this(), hooks })?;
    let range = sessions::range();
    let id = range.end;
    ensure!(id <= MAX_VARINT, IdsExhausted {});
    sessions::set_range(range.start..id + 1);
    sessions::insert(id, &record, session, host::now());
    host::emit(SessionGranted { id, session: session.clone() });
    Ok(id)
}

fn revoke(id: u32) -> Result {
    require_approved()?;
    Stored::load(id)?.remove();
    host::emit(SessionRevoked { id });
    Ok(())
}

fn describe(id: u32) -> Result<getSessionReturn> {
    let stored = Stored::load(id)?;
    let meters = stored.meters(host::now());
    Ok(getSessionReturn {
        available: meters.iter().map(|meter| meter.available()).collect(),
        session: Session {
            key: stored.key(),
            permissions: stored.permissions(),
            limits: meters.into_iter().map(|meter| meter.limit).collect(),
            feeBudget: stored.fees_left,
        },
    })
}
