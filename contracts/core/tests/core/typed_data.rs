//! Each `hashStruct` that the programs spell out, against the one that alloy derives.

use std::fmt::Debug;

use alloy_sol_types::{SolStruct, eip712_domain};
use stile_core::typed_data::{Domain, Typed};
use stile_interface::{
    Batch, Freeze, Hook, Proposal, Removal, SessionOperation, Thresholds, Unfreeze, Veto, Voucher,
};

use crate::{calldata::any_call, support::*};

fn any_factor(dice: &mut Dice) -> Factor {
    Factor {
        kind: dice.number() as u8,
        waiveUserVerification: dice.pick(&[false, true]),
        validAfter: dice.number(),
        validUntil: dice.number(),
        key: dice.some_bytes().into(),
    }
}

fn any_change(dice: &mut Dice) -> Change {
    let [first, second, guardians, ..] = dice.word().0;
    Change {
        remove: dice
            .some(|dice| Removal { id: dice.number() as u32, key: dice.some_bytes().into() }),
        addFirst: dice.some(any_factor),
        addSecond: dice.some(any_factor),
        addGuardians: dice.some(any_factor),
        thresholds: Thresholds { first, second, guardians },
        removeHooks: dice.some(Dice::address),
        addHooks: dice
            .some(|dice| Hook { hook: dice.address(), initData: dice.some_bytes().into() }),
    }
}

fn assert_agrees(domain: Domain, message: impl Typed + SolStruct + Debug) {
    let alloys = eip712_domain! {
        name: "Stile",
        version: "1",
        chain_id: domain.chain_id,
        verifying_contract: domain.account,
    };
    assert_eq!(message.hash_struct(), message.eip712_hash_struct(), "{message:?}");
    assert_eq!(domain.digest(&message), message.eip712_signing_hash(&alloys), "{message:?}");
}

#[test]
fn seeded_messages_hash_as_alloy_hashes_them() {
    let dice = &mut Dice::new("typed data");
    for _ in 0..6 {
        let domain = Domain { chain_id: dice.number(), account: dice.address() };
        let (nonce, deadline, hash) = (dice.number() as u32, dice.number(), dice.word());
        let (role, rearm) = (dice.number() as u8, dice.pick(&[false, true]));

        assert_agrees(domain, Batch { calls: dice.some(any_call), nonce: hash.into(), deadline });
        assert_agrees(
            domain,
            Voucher { provider: dice.address(), name: dice.word(), hash, expiry: deadline },
        );
        assert_agrees(domain, Proposal { role, change: any_change(dice), nonce, deadline });
        assert_agrees(domain, SessionOperation { id: nonce, userOpHash: hash });
        assert_agrees(domain, Veto { proposal: hash, deadline });
        assert_agrees(domain, Freeze { nonce, deadline });
        assert_agrees(domain, Unfreeze { change: any_change(dice), rearm, nonce, deadline });
    }
}
