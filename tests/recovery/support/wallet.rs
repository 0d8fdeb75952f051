//! An account with one ETH, its owner's keys, and each signed message as one step.

use std::{cell::Cell, ops::Deref};

use stile_client::Receipt;
use stile_interface::IAccountRecovery::proposeRecoveryCall;

use super::*;

/// Each differs, so that a test notices when a proposal takes another way's delay.
pub const DELAYS: RecoveryDelays = RecoveryDelays {
    byFirst: 2 * DAY as u32,
    bySecond: 3 * DAY as u32,
    byGuardians: 4 * DAY as u32,
};

pub const FIRST_ID: u32 = 0;
pub const SECOND_ID: u32 = 1;

/// A passkey, a second factor or a hook's key, and guardians of whom two must agree.
pub struct Keys {
    pub passkey: SoftwarePasskey,
    pub second: EcdsaKey,
    pub hook: HookKey,
    pub guardians: [EcdsaKey; 3],
}

impl Keys {
    pub fn new(world: &World) -> Self {
        let guardians = [(); 3].map(|()| world.ecdsa());
        Self { passkey: world.passkey(), second: world.ecdsa(), hook: world.hook_key(), guardians }
    }

    /// The passkey and the second factor, with every way of recovery on.
    pub fn config(&self) -> Config {
        Config {
            secondFactors: vec![self.second.factor()],
            guardians: self.guardians.iter().map(EcdsaKey::factor).collect(),
            thresholds: Thresholds { guardians: 2, ..Thresholds::default() },
            recovery: DELAYS,
            ..config([self.passkey.factor()])
        }
    }

    /// Like [`Self::config`], with the hook in place of the second factor.
    pub fn hooked_config(&self) -> Config {
        Config { secondFactors: vec![], hooks: vec![self.hook.installation()], ..self.config() }
    }

    /// The full policy of [`Self::config`].
    pub fn both(&self) -> [&dyn Approver; 2] {
        [&self.passkey, &self.second]
    }

    /// The full policy of [`Self::hooked_config`].
    pub fn both_hooked(&self) -> [&dyn Approver; 2] {
        [&self.passkey, &self.hook]
    }

    pub fn two_guardians(&self) -> [&dyn Approver; 2] {
        [&self.guardians[0], &self.guardians[2]]
    }

    pub fn replace_passkey(&self, new: Factor) -> Change {
        let remove = vec![removal(FIRST_ID, self.passkey.factor())];
        Change { remove, ..addition(Role::First, new) }
    }

    pub fn replace_second(&self, new: Factor) -> Change {
        let remove = vec![removal(SECOND_ID, self.second.factor())];
        Change { remove, ..addition(Role::Second, new) }
    }
}

pub struct Wallet<'a> {
    pub world: &'a World,
    account: Account,
    /// What the operations that [`Self::run`] saw have cost.
    fees: Cell<U256>,
}

impl Deref for Wallet<'_> {
    type Target = Account;

    fn deref(&self) -> &Account {
        &self.account
    }
}

impl<'a> Wallet<'a> {
    pub async fn open(world: &'a World, config: Config) -> Self {
        Self { world, account: world.account(config).await, fees: Cell::default() }
    }

    /// With [`Keys::config`].
    pub async fn usual(world: &'a World) -> (Self, Keys) {
        let keys = Keys::new(world);
        (Self::open(world, keys.config()).await, keys)
    }

    /// With [`Keys::hooked_config`].
    pub async fn hooked(world: &'a World) -> (Self, Keys) {
        let keys = Keys::new(world);
        (Self::open(world, keys.hooked_config()).await, keys)
    }

    pub async fn propose(
        &self,
        role: Role,
        change: Change,
        proposers: &[&dyn Approver],
        newcomers: &[&dyn Approver],
    ) -> Result<PendingRecovery> {
        let deadline = self.world.deadline().await;
        let signed = self.sign_proposal(role, change, deadline, proposers, newcomers).await?;
        self.submit_proposal(&signed).await
    }

    pub async fn submit_proposal(&self, signed: &Transaction) -> Result<PendingRecovery> {
        self.world.try_submit(signed.clone()).await?;
        let pending = self.pending_recovery().await?.expect("nothing is pending");
        assert_eq!(
            pending.proposal,
            proposeRecoveryCall::abi_decode(&signed.data).unwrap().proposal
        );
        Ok(pending)
    }

    pub async fn veto(&self, hash: B256, vetoers: &[&dyn Approver]) -> Result<Receipt> {
        let deadline = self.world.deadline().await;
        self.world.try_submit(self.sign_veto(hash, deadline, vetoers).await?).await
    }

    pub async fn finish(&self, pending: &PendingRecovery) -> Result<Receipt> {
        self.finish_recovery(&self.world.sender, pending.proposal.clone()).await
    }

    pub async fn wait_and_finish(&self, pending: &PendingRecovery) -> Result<Receipt> {
        self.world.advance_to(pending.ready_at).await;
        self.finish(pending).await
    }

    pub async fn freeze(&self, freezer: &dyn Approver) -> Result<Receipt> {
        self.world.try_submit(self.sign_freeze(self.world.deadline().await, freezer).await?).await
    }

    pub async fn unfreeze(
        &self,
        change: Change,
        rearm: bool,
        approvers: &[&dyn Approver],
    ) -> Result<Receipt> {
        let deadline = self.world.deadline().await;
        self.world.try_submit(self.sign_unfreeze(change, rearm, deadline, approvers).await?).await
    }

    /// Makes `calls` in a relayed batch, which costs the account nothing.
    pub async fn relay(&self, calls: &[Call], approvers: &[&dyn Approver]) -> Result<Receipt> {
        let deadline = self.world.deadline().await;
        self.world.try_submit(self.sign_batch(calls, deadline, approvers).await?).await
    }

    /// Relays a call of one of the account's own functions.
    pub async fn set(&self, call: &impl SolCall, approvers: &[&dyn Approver]) -> Result<Receipt> {
        self.relay(&[self.self_call(call)], approvers).await
    }

    /// Makes `calls` in an operation, and books its fee.
    pub async fn run(&self, calls: &[Call], approvers: &[&dyn Approver]) -> Result<Outcome> {
        self.book(self.world.try_execute(self, calls, approvers).await)
    }

    /// Books the fee of an operation that was sent in another way.
    pub fn book(&self, result: Result<Outcome>) -> Result<Outcome> {
        result.inspect(|outcome| self.fees.set(self.fees.get() + outcome.fee))
    }

    /// Tries to send half of the funds away.
    pub async fn drain(&self, approvers: &[&dyn Approver]) -> Result<Outcome> {
        self.run(&[call::transfer(self.world.address(), milli(500))], approvers).await
    }

    /// Asserts that the account has lost `paid` and the booked fees, and nothing else.
    pub async fn assert_spent(&self, paid: U256) {
        assert_eq!(self.world.worth(self).await, ETHER - paid - self.fees.get());
    }

    /// Asserts that the funds are all there, and that `approvers` can spend them.
    pub async fn assert_belongs_to(&self, approvers: &[&dyn Approver]) {
        let (payee, amount) = (self.world.address(), milli(900));
        self.run(&[call::transfer(payee, amount)], approvers).await.unwrap().executed().unwrap();
        assert_eq!(self.world.balance(payee).await, amount);
        self.assert_spent(amount).await;
    }
}
