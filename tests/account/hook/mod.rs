//! The 2FA hook by itself, and hooks in an account.

mod alone;
mod installed;

use stile_tests::prelude::*;

/// What `user2FA` answers, in its order.
async fn record(world: &World, account: Address) -> (bool, Address, Address, u64) {
    let call = ICrypto2FAHook::user2FACall { account };
    let user = world.view(world.deployment.crypto2fa_hook, &call).await;
    (user.initialized, user.wallet2FAAddr, user.pending2FAAddr, user.effectiveTime.to())
}

/// The record of an account that the hook does not know.
const NO_RECORD: (bool, Address, Address, u64) = (false, Address::ZERO, Address::ZERO, 0);

/// The record of an account with this key and nothing pending.
fn settled(key: Address) -> (bool, Address, Address, u64) {
    (true, key, Address::ZERO, 0)
}
