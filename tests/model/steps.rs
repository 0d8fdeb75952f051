//! What can be tried on an account. Keys, hooks, providers and releases go by number.
//!
//! A step holds its own nonce and deadline, so it means the same when it is sent again later.

use std::collections::BTreeMap;

pub const DAY: u64 = 86_400;
/// A thousandth of an ETH, in wei.
pub const MILLI: u128 = 1_000_000_000_000_000;

/// Copies of the 2FA hook.
pub const HOOKS: usize = 2;
pub const PROVIDERS: usize = 2;
/// The secp256k1 keys below this number can be validators, at either provider.
pub const VALIDATORS: usize = 3;
/// The one provider that has a default validator, and that validator's key.
pub const DEFAULT_VALIDATOR: (usize, usize) = (1, 9);
/// Copies of this release. The next number is a contract that is no release.
pub const RELEASES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    First,
    Second,
    Guardian,
}

pub const ROLES: [Role; 3] = [Role::First, Role::Second, Role::Guardian];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Passkey(usize),
    /// Numbered with the validators, so that one key can be both.
    Address(usize),
    Contract(usize),
    Name {
        provider: usize,
        name: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    pub key: Key,
    pub waives_verification: bool,
    pub after: u64,
    pub until: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub remove: Vec<(u32, Key)>,
    /// In the order of their roles.
    pub add: Vec<(Role, Factor)>,
    /// By role; 0 keeps what there is.
    pub thresholds: [u8; 3],
    pub remove_hooks: Vec<usize>,
    /// Each with its key.
    pub add_hooks: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Proof {
    pub key: Key,
    /// Only a passkey can leave its user unverified.
    pub is_verified: bool,
    /// Who vouches, and until when, if the key is a name.
    pub validator: usize,
    pub expiry: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Compact,
    Abi,
    /// The one proof's id is a session's.
    Session,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// By the id that each claims.
    pub proofs: BTreeMap<u32, Proof>,
    /// The key that signs for the hook at each index.
    pub hooks: BTreeMap<usize, usize>,
    pub form: Form,
    pub is_of_another_message: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub amount: u128,
    /// 0 never renews.
    pub period: u64,
}

/// A session's terms. Each pair is for ETH, then the token.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub key: Factor,
    pub may_send: [bool; 2],
    pub limits: [Option<Limit>; 2],
    pub fee_budget: u128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asset {
    Ether,
    Token,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Trust {
    #[default]
    None,
    Named,
    Sponsor,
}

/// A call that the account makes.
#[derive(Clone, Debug)]
pub enum Call {
    Pay(Asset, u128),
    Change(Change),
    ScheduleRemoval(usize),
    CancelRemoval(usize),
    InitiateKey { hook: usize, key: usize },
    ApplyKey(usize),
    CancelKey(usize),
    DeInit(usize),
    SetDelays([u64; 3]),
    Rearm,
    Grant(Terms),
    Revoke(u32),
    RevokeAll,
    ScheduleUpgrade(usize),
    CancelUpgrade,
    Upgrade(usize),
    TrustPaymaster(Trust),
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub nonce: u64,
    pub calls: Vec<Call>,
    /// Whether its calldata starts with `executeUserOp`.
    pub is_wrapped: bool,
    pub has_paymaster: bool,
    /// The most that it can cost, in wei.
    pub max_fee: u128,
    /// Whether it leaves too little gas to execute anything.
    pub is_starved: bool,
    pub signature: Signature,
}

/// When, and in which turn, a signed message may be submitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    pub nonce: u32,
    pub deadline: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub role: Role,
    pub change: Change,
    pub ticket: Ticket,
}

#[derive(Clone, Debug)]
pub enum Step {
    Bundle(Vec<Operation>),
    Relay { calls: Vec<Call>, ticket: Ticket, signature: Signature },
    AskErc1271(Signature),
    CallAsStranger(Vec<Call>),
    SetValidator { factor: u32, validator: usize },
    AddValidator { provider: usize, validator: usize },
    RevokeValidator { provider: usize, validator: usize },
    Propose { proposal: Proposal, signature: Signature, cosignatures: Signature },
    Veto { proposal: Proposal, deadline: u64, signature: Signature },
    Finish(Proposal),
    Freeze { ticket: Ticket, signature: Signature },
    Unfreeze { change: Change, rearm: bool, ticket: Ticket, signature: Signature },
    WaitUntil(u64),
}

/// What an account starts with.
#[derive(Clone, Debug)]
pub struct Opening {
    pub is_under_0_8: bool,
    pub policy: Change,
    pub delays: [u64; 3],
    /// Providers, each with a validator.
    pub cached: Vec<(usize, usize)>,
    pub trust: Trust,
}
