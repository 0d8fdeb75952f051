//! How much a session key can spend, and when.

use stile_interface::{
    ApprovalErrors::OutsideWindow,
    IAccountSessions::{BalanceUnreadable, CallForbidden, LimitExceeded, SessionSpent},
    IOperations::executeUserOpCall,
};

use crate::support::{IMockERC20::*, *};

fn exceeded(token: Address, amount: U256, available: U256) -> LimitExceeded {
    LimitExceeded { token, amount, available }
}

fn transfer(token: Address, to: Address, amount: u64) -> Call {
    call::function(token, &transferCall { to, amount: U256::from(amount) })
}

async fn tokens(world: &World, token: Address, holder: Address) -> u64 {
    world.view(token, &balanceOfCall { holder }).await.to()
}

#[tokio::test]
async fn a_session_key_pays_up_to_its_limit_and_not_one_wei_above() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;

    let outcome = loan.pay(milli(30)).await.unwrap().executed().unwrap();
    let above = milli(20) + U256::ONE;
    assert_reverted(loan.pay(above).await, exceeded(ETH, above, milli(20)));
    loan.pay(milli(20)).await.unwrap().executed().unwrap();
    assert_reverted(loan.pay(U256::ONE).await, exceeded(ETH, U256::ONE, U256::ZERO));

    let spent = &outcome.events::<SessionSpent>(loan.wallet.address())[0];
    assert_eq!((spent.id, spent.token, U256::from(spent.amount)), (loan.id, ETH, milli(30)));
    loan.assert_paid(milli(ETH_LIMIT)).await;
}

#[tokio::test]
async fn the_next_call_of_a_batch_counts_against_the_same_limit() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let batch = |next| [call::transfer(loan.payee, milli(30)), call::transfer(loan.payee, next)];

    let above = milli(20) + U256::ONE;
    assert_reverted(loan.run(&batch(above)).await, exceeded(ETH, above, milli(20)));
    loan.run(&batch(milli(20))).await.unwrap().executed().unwrap();

    loan.assert_paid(milli(ETH_LIMIT)).await;
}

#[tokio::test]
async fn a_token_limit_holds_to_the_unit_and_what_one_call_brings_in_hides_nothing() {
    let world = World::new().await;
    let token = world.erc20().await;
    let loan = Loan::with_token(&world, token, permission::<mintCall>(token)).await;
    let (account, payee) = (loan.wallet.address(), loan.payee);
    let income = call::function(token, &mintCall { to: account, amount: U256::from(500) });

    let batch = [transfer(token, payee, 60), income, transfer(token, payee, 41)];
    assert_reverted(loan.run(&batch).await, exceeded(token, U256::from(41), U256::from(40)));
    loan.run(&[transfer(token, payee, TOKEN_LIMIT)]).await.unwrap().executed().unwrap();
    let one_more = loan.run(&[transfer(token, payee, 1)]).await;
    assert_reverted(one_more, exceeded(token, U256::ONE, U256::ZERO));

    let available = loan.wallet.session(loan.id).await.unwrap().unwrap().available;
    assert_eq!(available, [milli(ETH_LIMIT).to(), 0]);
    assert_eq!(tokens(&world, token, account).await, TOKENS - TOKEN_LIMIT);
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_router_with_a_standing_allowance_takes_no_more_than_the_limit() {
    let world = World::new().await;
    let (token, router) = (world.erc20().await, world.deploy_solidity(MOCKS, "Router", ()).await);
    let loan = Loan::with_token(&world, token, permission::<pullCall>(router)).await;
    let approve = call::function(token, &approveCall { spender: router, amount: U256::MAX });
    loan.wallet.relay(&[approve], &loan.keys.both()).await.unwrap();
    let pull = |amount| [call::function(router, &pullCall { token, to: loan.payee, amount })];
    let limit = U256::from(TOKEN_LIMIT);

    let above = limit + U256::ONE;
    assert_reverted(loan.run(&pull(above)).await, exceeded(token, above, limit));
    loan.run(&pull(limit)).await.unwrap().executed().unwrap();

    assert_eq!(tokens(&world, token, loan.payee).await, TOKEN_LIMIT);
    assert_eq!(tokens(&world, token, loan.wallet.address()).await, TOKENS - TOKEN_LIMIT);
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_limit_renews_with_each_period_since_the_grant_and_does_not_pile_up() {
    let Some(world) = World::on_devnet().await else { return };
    let (loan, granted, limit) = (Loan::new(&world).await, world.now().await, milli(ETH_LIMIT));
    let spend_all = async || {
        let above = limit + U256::ONE;
        assert_reverted(loan.pay(above).await, exceeded(ETH, above, limit));
        loan.pay(limit).await.unwrap().executed().unwrap();
    };
    spend_all().await;

    world.advance_to(granted + DAY - 1).await;
    assert_reverted(loan.pay(U256::ONE).await, exceeded(ETH, U256::ONE, U256::ZERO));
    for time in [granted + DAY, granted + 5 * DAY - 1, granted + 5 * DAY] {
        world.advance_to(time).await;
        spend_all().await;
    }

    loan.assert_paid(limit * U256::from(4)).await;
}

#[tokio::test]
async fn a_limit_without_a_period_never_renews() {
    let Some(world) = World::on_devnet().await else { return };
    let loan = Loan::with(&world, |session| session.limits[0].period = 0).await;
    loan.pay(milli(ETH_LIMIT)).await.unwrap().executed().unwrap();

    world.advance(29 * DAY).await;

    assert_reverted(loan.pay(U256::ONE).await, exceeded(ETH, U256::ONE, U256::ZERO));
    loan.assert_paid(milli(ETH_LIMIT)).await;
}

#[tokio::test]
async fn without_a_limit_on_eth_a_session_sends_none() {
    let world = World::new().await;
    let loan = Loan::with(&world, |session| session.limits.clear()).await;

    assert_reverted(loan.pay(U256::ONE).await, exceeded(ETH, U256::ONE, U256::ZERO));
    loan.pay(U256::ZERO).await.unwrap().executed().unwrap();

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_limited_token_whose_balance_cannot_be_read_stops_the_call() {
    let world = World::new().await;
    let token = world.address();
    let loan = Loan::with(&world, |it| it.limits.push(Limit { token, amount: 1, period: 0 })).await;

    assert_reverted(loan.pay(U256::ONE).await, BalanceUnreadable { token });

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_session_key_pays_from_the_first_to_the_last_second_of_its_window() {
    let Some(world) = World::on_devnet().await else { return };
    let (first, last) = (world.now().await + DAY, world.now().await + 2 * DAY);
    let loan =
        Loan::with(&world, |it| (it.key.validAfter, it.key.validUntil) = (first, last)).await;
    let outside = || OutsideWindow { validAfter: first, validUntil: last };

    world.advance_to(first - 1).await;
    assert_refused(loan.pay(milli(1)).await, outside());
    for time in [first, last] {
        world.advance_to(time).await;
        loan.pay(milli(1)).await.unwrap().executed().unwrap();
    }
    world.advance(1).await;
    assert_refused(loan.pay(milli(1)).await, outside());

    // Execution checks the clock itself, and does not lean on the EntryPoint for that.
    let operation = loan.payment(milli(1), |_| {}).await;
    let execute = executeUserOpCall { userOp: operation.pack(), userOpHash: operation.hash() };
    let entry_point = loan.wallet.entry_point().address();
    let attempt = world.chain.call_from(entry_point, loan.wallet.address(), &execute).await;
    assert_fails(attempt, outside());
    loan.assert_paid(milli(2)).await;
}

#[tokio::test]
async fn what_others_have_allowed_the_account_can_be_collected_but_not_sent_elsewhere() {
    let world = World::new().await;
    let (token, customer) = (world.erc20().await, world.sender.address());
    let loan = Loan::with_token(&world, token, permission::<transferFromCall>(token)).await;
    let (account, amount) = (loan.wallet.address(), U256::from(TOKEN_LIMIT));
    world.send(token, &mintCall { to: customer, amount }).await;
    world.send(token, &approveCall { spender: account, amount }).await;
    let take = |to| [call::function(token, &transferFromCall { from: customer, to, amount })];

    let forbidden = CallForbidden { target: token, selector: transferFromCall::SELECTOR.into() };
    assert_refused(loan.run(&take(loan.payee)).await, forbidden);
    loan.run(&take(account)).await.unwrap().executed().unwrap();

    assert_eq!(tokens(&world, token, account).await, TOKENS + TOKEN_LIMIT);
}
