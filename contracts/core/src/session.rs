//! What a session key may do.

use alloy_primitives::{Address, B256, FixedBytes, U256, hex};
use stile_interface::{
    IAccountSessions::{
        CallForbidden, CallNotPermitted, DuplicateLimit, LimitExceeded, NotASessionKey,
        TooManyEntries, TransferWithoutLimit,
    },
    Limit, Permission,
    PolicyErrors::InvalidWindow,
    Session, SessionOperation,
};

use crate::{
    Result,
    approval::Message,
    calldata::{Call, Tuple},
    ensure,
    entry_point::EntryPoint,
    factor::{Kind, Record, Role, check_key},
    typed_data::Domain,
};

/// Permissions in one session.
pub const MAX_PERMISSIONS: usize = 16;
/// Limits in one session.
pub const MAX_LIMITS: usize = 8;
/// Stands for ETH in a limit.
pub const ETH: Address = Address::ZERO;

/// Calls that let somebody spend later, when no limit is watching.
const APPROVALS: [[u8; 4]; 11] = [
    hex!("095ea7b3"), // approve(address,uint256)
    hex!("39509351"), // increaseAllowance(address,uint256)
    hex!("d73dd623"), // increaseApproval(address,uint256)
    hex!("a22cb465"), // setApprovalForAll(address,bool)
    hex!("3177029f"), // approveAndCall(address,uint256), ERC-1363
    hex!("cae9ca51"), // approveAndCall(address,uint256,bytes), ERC-1363
    hex!("959b8c3f"), // authorizeOperator(address), ERC-777
    hex!("426a8493"), // approve(address,uint256,uint256), ERC-6909
    hex!("558a7297"), // setOperator(address,bool), ERC-6909
    hex!("87517c45"), // approve(address,address,uint160,uint48), Permit2
    hex!("c04a8a10"), // approveDelegation(address,uint256), debt tokens
];

/// `transfer(address,uint256)`.
const TRANSFER: [u8; 4] = hex!("a9059cbb");
/// `transferFrom(address,address,uint256)`.
const TRANSFER_FROM: [u8; 4] = hex!("23b872dd");

/// What the key of session `id` signs for an operation. It is not the operation's own hash, or a
/// bundler could offer the proof as that of another session, or of a factor, with the same key.
pub fn message(domain: &Domain, id: u32, user_op_hash: B256) -> Message {
    Message::typed(domain.digest(&SessionOperation { id, userOpHash: user_op_hash }))
}

/// The addresses whose calls would give a session key the account's own powers.
#[derive(Clone, Copy, Debug)]
pub struct OffLimits<'a> {
    /// The account.
    pub account: Address,
    /// Its hooks.
    pub hooks: &'a [Address],
}

impl OffLimits<'_> {
    fn check(&self, &Permission { target, selector }: &Permission) -> Result {
        let is_off_limits = target == self.account
            || target.is_zero()
            || self.hooks.contains(&target)
            || EntryPoint::ALL.map(EntryPoint::address).contains(&target);
        ensure!(
            !is_off_limits && !APPROVALS.contains(&selector.0),
            CallForbidden { target, selector }
        );
        Ok(())
    }
}

/// The record of a session's key, if the session may be granted.
pub fn check_grant(session: &Session, off_limits: OffLimits<'_>) -> Result<Record> {
    let Session { key, permissions, limits, .. } = session;
    let record = Record::new(Role::First, key)?;
    ensure!(matches!(record.kind, Kind::Passkey | Kind::Ecdsa), NotASessionKey { kind: key.kind });
    check_key(record.kind, &key.key)?;
    ensure!(key.validUntil != 0, InvalidWindow { validAfter: key.validAfter, validUntil: 0 });

    for (count, limit) in [(permissions.len(), MAX_PERMISSIONS), (limits.len(), MAX_LIMITS)] {
        ensure!(
            count <= limit,
            TooManyEntries { count: U256::from(count), limit: U256::from(limit) }
        );
    }
    let limits_on = |token| limits.iter().filter(|limit| limit.token == token).count();
    for &Limit { token, .. } in limits {
        ensure!(limits_on(token) == 1, DuplicateLimit { token });
    }
    for permission in permissions {
        off_limits.check(permission)?;
        ensure!(
            !matches!(permission.selector.0, TRANSFER | TRANSFER_FROM)
                || limits_on(permission.target) == 1,
            TransferWithoutLimit { token: permission.target }
        );
    }
    Ok(record)
}

/// Fails unless one of `permissions` allows `call`. A hook may be newer than the grant, so what is
/// off limits is checked again.
pub fn check_call(
    call: &Call<'_>,
    permissions: &[Permission],
    off_limits: OffLimits<'_>,
) -> Result {
    let selector = FixedBytes(call.data.first_chunk().copied().unwrap_or_default());
    let wanted = Permission { target: call.target, selector };
    off_limits.check(&wanted)?;
    ensure!(
        permissions.contains(&wanted) && selector.is_zero() == call.data.is_empty(),
        CallNotPermitted { target: call.target, selector }
    );
    // A limit sees only the account's balance, not what others have allowed the account to move.
    if let Some(arguments) = call.data.strip_prefix(&TRANSFER_FROM) {
        let is_party = |index| Tuple(arguments).address(index) == Some(off_limits.account);
        ensure!(is_party(0) || is_party(1), CallForbidden { target: call.target, selector });
    }
    Ok(())
}

/// A limit, and how much of it is used.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Meter {
    /// The limit.
    pub limit: Limit,
    /// When the period began that `spent` belongs to.
    pub period_start: u64,
    /// At most the limit's amount.
    pub spent: u128,
}

impl Meter {
    /// The meter as it stands at `now`: empty if a new period has begun.
    pub fn at(self, now: u64) -> Self {
        let elapsed = now.saturating_sub(self.period_start);
        match elapsed.checked_rem(self.limit.period.into()) {
            Some(into_period) if into_period < elapsed => {
                Self { period_start: now - into_period, spent: 0, ..self }
            }
            _ => self,
        }
    }

    /// What can still be spent in this period.
    pub fn available(&self) -> u128 {
        self.limit.amount.saturating_sub(self.spent)
    }

    /// Counts `amount`, if that much is available.
    pub fn spend(&mut self, amount: U256) -> Result {
        let available = U256::from(self.available());
        ensure!(amount <= available, LimitExceeded { token: self.limit.token, amount, available });
        self.spent += amount.saturating_to::<u128>();
        Ok(())
    }
}
