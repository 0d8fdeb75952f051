//! What a session key's operations may cost, and how they validate.

use stile_core::config::Trust;
use stile_interface::{
    ApprovalErrors::PaymasterNotNamed,
    IAccountProviders::setPaymasterCall,
    IAccountSessions::{FeeBudgetExceeded, LimitExceeded},
};

use crate::support::*;

const PRICE: u128 = 1_000_000_000;
/// The limits of [`World::ample_gas`] together.
const GAS: u128 = 3_500_000;

fn priced(operation: &mut Operation) {
    operation.max_fee_per_gas = PRICE;
}

fn over(fee: u128, available: u128) -> FeeBudgetExceeded {
    FeeBudgetExceeded { fee: U256::from(fee), available: U256::from(available) }
}

async fn budget(loan: &Loan<'_>) -> u128 {
    loan.wallet.session(loan.id).await.unwrap().unwrap().session.feeBudget
}

#[tokio::test]
async fn no_gas_limit_and_no_price_takes_a_session_beyond_its_fee_budget() {
    let world = World::new().await;
    let loan = Loan::with(&world, |session| session.feeBudget = GAS * PRICE).await;
    let raises: [(fn(&mut Operation), _); 5] = [
        (|it| it.verification_gas += 1, (GAS + 1) * PRICE),
        (|it| it.call_gas += 1, (GAS + 1) * PRICE),
        (|it| it.pre_verification_gas += 1, (GAS + 1) * PRICE),
        (|it| it.max_fee_per_gas += 1, GAS * (PRICE + 1)),
        // A tip is how a thief who is also the bundler would take the funds.
        (
            |it| (it.max_fee_per_gas, it.max_priority_fee_per_gas) = (200 * PRICE, 200 * PRICE),
            GAS * 200 * PRICE,
        ),
    ];

    for (raise, fee) in raises {
        let operation = loan.payment(U256::ONE, |it| {
            priced(it);
            raise(it);
        });
        assert_refused(loan.send(&operation.await).await, over(fee, GAS * PRICE));
    }
    loan.send(&loan.payment(U256::ONE, priced).await).await.unwrap().executed().unwrap();
    assert_refused(loan.send(&loan.payment(U256::ONE, priced).await).await, over(GAS * PRICE, 0));

    loan.assert_paid(U256::ONE).await;
}

#[tokio::test]
async fn an_operation_that_reverts_is_debited_all_the_same() {
    let world = World::new().await;
    let loan = Loan::with(&world, |session| session.feeBudget = GAS * PRICE + 7).await;

    let outcome = loan.send(&loan.payment(milli(ETH_LIMIT + 1), priced).await).await;

    expect_reverted::<LimitExceeded>(outcome);
    assert_eq!(budget(&loan).await, 7);
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn two_operations_in_one_bundle_cannot_spend_the_same_budget() {
    let world = World::new().await;
    let loan = Loan::with(&world, |session| session.feeBudget = 2 * GAS * PRICE - 1).await;
    let first = loan.payment(U256::ONE, priced).await;
    let second = loan.payment(U256::ONE, |it| {
        priced(it);
        it.nonce = U256::ONE << 64;
    });

    let both = world.try_bundle(&[&first, &second.await]).await;

    assert_refused(both, over(GAS * PRICE, GAS * PRICE - 1));
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_session_key_uses_only_a_named_paymaster_whose_gas_counts_too() {
    let world = World::new().await;
    let (loan, paymaster) = (Loan::new(&world).await, world.paymaster().await);
    let (address, before) = (paymaster.address, budget(&loan).await);
    let operation = loan.payment(milli(1), |it| it.paymaster = Some(paymaster)).await;

    assert_refused(world.try_operation(&operation).await, PaymasterNotNamed { paymaster: address });
    let name = setPaymasterCall { paymaster: address, trust: Trust::Named as u8 };
    loan.wallet.set(&name, &loan.keys.both()).await.unwrap();
    world.try_operation(&operation).await.unwrap().executed().unwrap();

    assert_eq!(U256::from(before - budget(&loan).await), operation.max_cost());
    loan.assert_paid(milli(1)).await;
}

#[tokio::test]
async fn a_session_keys_validation_is_clean_under_erc_7562() {
    let Some(world) = World::on_devnet().await else { return };
    let (token, paymaster) = (world.erc20().await, world.paymaster().await);
    let (address, passkey) = (world.ecdsa(), world.passkey());
    for entry_point in EntryPoint::ALL {
        let (keys, payee) = (Keys::new(&world), world.address());
        let config = Config {
            entryPoint: entry_point.address(),
            paymasters: vec![NamedPaymaster { paymaster: paymaster.address, trust: 1 }],
            ..keys.hooked_config()
        };
        let wallet = Wallet::open(&world, config).await;
        let holders: [(_, &dyn Approver); 2] =
            [(address.factor(), &address), (passkey.factor(), &passkey)];

        for (factor, approver) in holders {
            let mut session = terms(&world, factor, payee).await;
            session.limits.push(Limit { token, amount: 1, period: 0 });
            let id = wallet.grant(session, &keys.both_hooked()).await.unwrap();
            let key = stile_client::account::Seated { seat: Seat::Session(id), approver };
            let payment = [call::transfer(payee, milli(1))];

            let sponsor = |it: &mut Operation| it.paymaster = Some(paymaster.clone());
            let sponsored = world.operation_with(&wallet, &payment, &[&key], sponsor).await;
            world.assert_clean_validation(&sponsored);
            let operation = world.operation(&wallet, &payment, &[&key]).await;
            world.assert_clean_validation(&operation);
            wallet.book(world.try_operation(&operation).await).unwrap().executed().unwrap();
        }
        wallet.assert_spent(milli(2)).await;
    }
}
