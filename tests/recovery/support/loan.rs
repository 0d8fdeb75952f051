//! An account that has lent a session key.

use stile_interface::IAccountSessions::{SessionGranted, grantSessionCall};

use super::*;

/// The account's tokens at the start.
pub const TOKENS: u64 = 1_000;
/// The session may spend this many of them a day.
pub const TOKEN_LIMIT: u64 = 100;
/// And this many thousandths of an ETH.
pub const ETH_LIMIT: u64 = 50;

/// The terms on which `key` may send ETH to `payee` for thirty days.
pub async fn terms(world: &World, key: Factor, payee: Address) -> Session {
    Session {
        key: Factor { validUntil: world.now().await + 30 * DAY, ..key },
        permissions: vec![Permission { target: payee, ..Permission::default() }],
        limits: vec![Limit { token: ETH, amount: milli(ETH_LIMIT).to(), period: DAY as u32 }],
        feeBudget: milli(20).to(),
    }
}

pub fn permission<C: SolCall>(target: Address) -> Permission {
    Permission { target, selector: C::SELECTOR.into() }
}

impl Wallet<'_> {
    pub async fn grant(&self, session: Session, approvers: &[&dyn Approver]) -> Result<u32> {
        let receipt = self.set(&grantSessionCall { session }, approvers).await?;
        Ok(events::<SessionGranted>(receipt.logs(), self.address())[0].id)
    }
}

pub struct Loan<'a> {
    pub wallet: Wallet<'a>,
    pub keys: Keys,
    pub key: EcdsaKey,
    pub id: u32,
    pub payee: Address,
}

impl<'a> Loan<'a> {
    /// On the usual [`terms`].
    pub async fn new(world: &'a World) -> Self {
        Self::with(world, |_| {}).await
    }

    /// On the usual [`terms`], changed by `edit`.
    pub async fn with(world: &'a World, edit: impl FnOnce(&mut Session)) -> Self {
        let ((wallet, keys), key, payee) =
            (Wallet::usual(world).await, world.ecdsa(), world.address());
        let mut session = terms(world, key.factor(), payee).await;
        edit(&mut session);
        let id = wallet.grant(session, &keys.both()).await.unwrap();
        Self { wallet, keys, key, id, payee }
    }

    /// The account also has [`TOKENS`] of `token`, which the key may transfer, and the key has one
    /// `more` permission.
    pub async fn with_token(world: &'a World, token: Address, more: Permission) -> Self {
        let loan = Self::with(world, |session| {
            session.permissions.extend([permission::<IMockERC20::transferCall>(token), more]);
            session.limits.push(Limit { token, amount: TOKEN_LIMIT.into(), period: DAY as u32 });
        });
        let loan = loan.await;
        let mint = IMockERC20::mintCall { to: loan.wallet.address(), amount: U256::from(TOKENS) };
        world.send(token, &mint).await;
        loan
    }

    /// Makes `calls` with the session key.
    pub async fn run(&self, calls: &[Call]) -> Result<Outcome> {
        self.wallet.run(calls, &[&self.key.in_session(self.id)]).await
    }

    pub async fn pay(&self, amount: U256) -> Result<Outcome> {
        self.run(&[call::transfer(self.payee, amount)]).await
    }

    /// A payment by the session key, changed by `edit` before it is signed.
    pub async fn payment(&self, amount: U256, edit: impl FnOnce(&mut Operation)) -> Operation {
        let (calls, key) = ([call::transfer(self.payee, amount)], self.key.in_session(self.id));
        self.wallet.world.operation_with(&self.wallet, &calls, &[&key], edit).await
    }

    pub async fn send(&self, operation: &Operation) -> Result<Outcome> {
        self.wallet.book(self.wallet.world.try_operation(operation).await)
    }

    /// Asserts that the payee has `paid`, and that the account lost nothing else but fees.
    pub async fn assert_paid(&self, paid: U256) {
        assert_eq!(self.wallet.world.balance(self.payee).await, paid);
        self.wallet.assert_spent(paid).await;
    }
}
