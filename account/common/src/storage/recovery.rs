//! Recovery's settings and nonces, and the one proposal that can be pending.

use alloy_primitives::{Address, B256};
use stile_core::{
    factor::Role,
    packed::{Unpack, pack, time_bytes},
    recovery::delays_by_role,
};
use stile_interface::{CachedValidator, IAccountRecovery::RecoveryCancelled, RecoveryDelays};
use stile_runtime::host;

use super::{PROPOSAL, PROPOSING_VALIDATORS, RECOVERY, number_key};

/// `delays (3 × 4) ‖ nonces (3 × 4) ‖ freeze nonce (4) ‖ guardian threshold (1) ‖ freeze used (1)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RecoveryState {
    /// How long each way waits.
    pub delays: RecoveryDelays,
    /// One for each proposing role, so that a thief's proposals cannot void the guardians' signatures.
    pub nonces: [u32; 3],
    /// Of the next freeze or unfreeze.
    pub freeze_nonce: u32,
    /// How many guardians must propose.
    pub guardian_threshold: u8,
    /// Whether the one freeze has been spent.
    pub is_freeze_used: bool,
}

impl RecoveryState {
    /// Reads it.
    pub fn load() -> Self {
        let word = RECOVERY.get();
        let mut fields = Unpack::new(&word);
        Self {
            delays: RecoveryDelays {
                byFirst: fields.u32(),
                bySecond: fields.u32(),
                byGuardians: fields.u32(),
            },
            nonces: [fields.u32(), fields.u32(), fields.u32()],
            freeze_nonce: fields.u32(),
            guardian_threshold: fields.u8(),
            is_freeze_used: fields.u8() != 0,
        }
    }

    /// Writes it.
    pub fn save(&self) {
        RECOVERY.set(pack(&[
            delays_by_role(self.delays).map(u32::to_be_bytes).as_flattened(),
            self.nonces.map(u32::to_be_bytes).as_flattened(),
            &self.freeze_nonce.to_be_bytes(),
            &[self.guardian_threshold, self.is_freeze_used.into()],
        ]));
    }

    /// Writes it after a change of who may recover, or how. That voids the pending proposal, and
    /// those that were signed but not yet submitted.
    pub fn save_and_void_proposals(mut self) {
        self.nonces = self.nonces.map(|nonce| nonce.wrapping_add(1));
        self.save();
        Pending::cancel();
    }
}

/// The pending proposal: its hash, then `role (1) ‖ ready at (5)`.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    /// Its EIP-712 digest.
    pub hash: B256,
    /// Who proposed it.
    pub role: Role,
    /// The first second in which it can finish.
    pub ready_at: u64,
}

impl Pending {
    /// It may have lapsed.
    pub fn load() -> Option<Self> {
        let hash = Some(PROPOSAL.get()).filter(|hash| !hash.is_zero())?;
        let word = PROPOSAL.plus(1).get();
        let mut fields = Unpack::new(&word);
        Some(Self { hash, role: Role::new(fields.u8())?, ready_at: fields.time() })
    }

    /// Writes it, with the validators that vouched for it: two slots each, provider then validator.
    pub fn save(&self, validators: &[CachedValidator]) {
        PROPOSAL.set(self.hash);
        PROPOSAL.plus(1).set(pack(&[&[self.role as u8], &time_bytes(self.ready_at)]));
        PROPOSING_VALIDATORS.set(pack(&[&(validators.len() as u32).to_be_bytes()]));
        for (place, CachedValidator { provider, validator }) in (0..).zip(validators) {
            let slot = PROPOSING_VALIDATORS.entry(number_key(place));
            slot.set(provider.into_word());
            slot.plus(1).set(validator.into_word());
        }
    }

    /// The validators that vouched for it.
    pub fn validators(&self) -> impl Iterator<Item = CachedValidator> {
        (0..Unpack::new(&PROPOSING_VALIDATORS.get()).u32()).map(|place| {
            let slot = PROPOSING_VALIDATORS.entry(number_key(place));
            let [provider, validator] =
                [slot, slot.plus(1)].map(|slot| Address::from_word(slot.get()));
            CachedValidator { provider, validator }
        })
    }

    /// Forgets it.
    pub fn clear() {
        PROPOSAL.set(B256::ZERO);
        PROPOSAL.plus(1).set(B256::ZERO);
    }

    /// Forgets it, if there is one, and says so.
    pub fn cancel() {
        if let Some(Self { hash, .. }) = Self::load() {
            Self::clear();
            host::emit(RecoveryCancelled { hash });
        }
    }
}
