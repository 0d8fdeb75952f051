//! Installing and removing hooks.

use stile_interface::Hook;

use super::*;

fn change(remove: &[u8], add: &[u8]) -> Change {
    let hook = |&number: &u8| Hook { hook: address(number), initData: Bytes::new() };
    Change {
        removeHooks: remove.iter().copied().map(address).collect(),
        addHooks: add.iter().map(hook).collect(),
        ..Change::default()
    }
}

/// The hooks of a policy that had 1, 2 and 3.
fn hooks_after(remove: &[u8], add: &[u8]) -> Result<Vec<u8>> {
    let policy = lone_owner().apply(&change(&[], &[1, 2, 3])).unwrap();
    Ok(policy.apply(&change(remove, add))?.hooks.iter().map(|hook| hook[0]).collect())
}

#[test]
fn hooks_stay_in_order_of_installation_and_removals_come_first() {
    assert_eq!(hooks_after(&[2], &[]), Ok(vec![1, 3]));
    assert_eq!(hooks_after(&[1], &[4, 1]), Ok(vec![2, 3, 4, 1]));
}

#[test]
fn only_an_installed_hook_is_removed() {
    assert_eq!(hooks_after(&[4], &[]), refused(HookNotFound { hook: address(4) }));
    assert_eq!(hooks_after(&[1, 1], &[]), refused(HookNotFound { hook: address(1) }));
}

#[test]
fn a_hook_is_not_zero_nor_installed_twice_nor_a_fifth() {
    assert_eq!(hooks_after(&[], &[0]), refused(InvalidAddress { value: Address::ZERO }));
    assert_eq!(hooks_after(&[], &[2]), refused(DuplicateHook { hook: address(2) }));
    assert_eq!(hooks_after(&[], &[4, 5]), refused(TooManyHooks { count: uint(5), limit: uint(4) }));
}
