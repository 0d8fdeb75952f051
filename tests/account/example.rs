use alloy_primitives::{Address, U256};
use stile_client::{
    Chain, Deployment, Result, Signer, Transaction,
    account::{Account, EcdsaKey, Outcome, SoftwarePasskey, call, config},
};
use stile_interface::Config;

/// Opens an account with two factors, and pays `amount` from it.
pub async fn open_and_pay(
    chain: &Chain,
    deployment: &Deployment,
    sender: &Signer,
    payee: Address,
    amount: U256,
) -> Result<Outcome> {
    let (passkey, second) = (SoftwarePasskey::random(), EcdsaKey::random());
    let settings = Config { secondFactors: vec![second.factor()], ..config([passkey.factor()]) };
    let account = Account::new(chain, deployment, settings, U256::ZERO)?;

    // The address is known, and can be paid, before the account exists.
    chain.send(sender, Transaction::transfer(account.address(), amount * U256::from(2))).await?;

    let calls = [call::transfer(payee, amount)];
    account.execute(sender, &calls, &[&passkey, &second]).await?.executed()
}
