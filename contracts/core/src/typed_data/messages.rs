//! `hashStruct` of each message. alloy derives the same hashes, and a test compares them; but it
//! sorts type names at run time and hashes in software, for which the programs have no room.

use alloc::vec::Vec;

use alloy_primitives::{B256, U256, keccak256};
use stile_interface::{
    Batch, Change, Factor, Freeze, Proposal, SessionOperation, Unfreeze, Veto, Voucher,
};

use super::{Typed, hash_struct, hash_words};

const CALL: &[u8] = b"Call(address target,uint256 value,bytes data)";
const CHANGE: &[u8] = b"Change(Removal[] remove,Factor[] addFirst,Factor[] addSecond,Factor[] addGuardians,Thresholds thresholds,address[] removeHooks,Hook[] addHooks)";
const FACTOR: &[u8] =
    b"Factor(uint8 kind,bool waiveUserVerification,uint64 validAfter,uint64 validUntil,bytes key)";
const HOOK: &[u8] = b"Hook(address hook,bytes initData)";
const REMOVAL: &[u8] = b"Removal(uint32 id,bytes key)";
const THRESHOLDS: &[u8] = b"Thresholds(uint8 first,uint8 second,uint8 guardians)";

fn number(value: impl Into<u64>) -> B256 {
    U256::from(value.into()).into()
}

fn array<T>(items: &[T], encode: impl Fn(&T) -> B256) -> B256 {
    hash_words(&items.iter().map(encode).collect::<Vec<_>>())
}

/// For a type that is, or contains, a `Change`.
fn hash_with_change(outer: &[u8], fields: &[B256]) -> B256 {
    hash_struct(&[outer, CHANGE, FACTOR, HOOK, REMOVAL, THRESHOLDS], fields)
}

fn hash_factors(factors: &[Factor]) -> B256 {
    array(factors, |factor| {
        let (kind, waiver) = (number(factor.kind), number(factor.waiveUserVerification));
        let (after, until) = (number(factor.validAfter), number(factor.validUntil));
        hash_struct(&[FACTOR], &[kind, waiver, after, until, keccak256(&factor.key)])
    })
}

fn hash_change(change: &Change) -> B256 {
    let thresholds =
        [change.thresholds.first, change.thresholds.second, change.thresholds.guardians];
    hash_with_change(
        b"",
        &[
            array(&change.remove, |old| {
                hash_struct(&[REMOVAL], &[number(old.id), keccak256(&old.key)])
            }),
            hash_factors(&change.addFirst),
            hash_factors(&change.addSecond),
            hash_factors(&change.addGuardians),
            hash_struct(&[THRESHOLDS], &thresholds.map(number)),
            array(&change.removeHooks, |hook| hook.into_word()),
            array(&change.addHooks, |new| {
                hash_struct(&[HOOK], &[new.hook.into_word(), keccak256(&new.initData)])
            }),
        ],
    )
}

impl Typed for Batch {
    fn hash_struct(&self) -> B256 {
        let calls = array(&self.calls, |call| {
            hash_struct(
                &[CALL],
                &[call.target.into_word(), call.value.into(), keccak256(&call.data)],
            )
        });
        let ty = b"Batch(Call[] calls,uint256 nonce,uint64 deadline)";
        hash_struct(&[ty, CALL], &[calls, self.nonce.into(), number(self.deadline)])
    }
}

impl Typed for Voucher {
    fn hash_struct(&self) -> B256 {
        let ty = b"Voucher(address provider,bytes32 name,bytes32 hash,uint64 expiry)";
        hash_struct(&[ty], &[self.provider.into_word(), self.name, self.hash, number(self.expiry)])
    }
}

impl Typed for Proposal {
    fn hash_struct(&self) -> B256 {
        hash_with_change(
            b"Proposal(uint8 role,Change change,uint32 nonce,uint64 deadline)",
            &[
                number(self.role),
                hash_change(&self.change),
                number(self.nonce),
                number(self.deadline),
            ],
        )
    }
}

impl Typed for Veto {
    fn hash_struct(&self) -> B256 {
        hash_struct(
            &[b"Veto(bytes32 proposal,uint64 deadline)"],
            &[self.proposal, number(self.deadline)],
        )
    }
}

impl Typed for Freeze {
    fn hash_struct(&self) -> B256 {
        hash_struct(
            &[b"Freeze(uint32 nonce,uint64 deadline)"],
            &[number(self.nonce), number(self.deadline)],
        )
    }
}

impl Typed for Unfreeze {
    fn hash_struct(&self) -> B256 {
        hash_with_change(
            b"Unfreeze(Change change,bool rearm,uint32 nonce,uint64 deadline)",
            &[
                hash_change(&self.change),
                number(self.rearm),
                number(self.nonce),
                number(self.deadline),
            ],
        )
    }
}

impl Typed for SessionOperation {
    fn hash_struct(&self) -> B256 {
        hash_struct(
            &[b"SessionOperation(uint32 id,bytes32 userOpHash)"],
            &[number(self.id), self.userOpHash],
        )
    }
}
