//! A session key's proof holds for its own session, and for nothing else that has the same key.

use alloy_sol_types::{SolStruct, eip712_domain};
use stile_interface::ProofErrors::InvalidSignature;

use crate::support::*;

#[tokio::test]
async fn a_session_key_signs_its_id_and_the_operations_hash_as_typed_data() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let mut operation = loan.payment(milli(1), |_| {}).await;
    let domain = eip712_domain! {
        name: "Stile",
        version: "1",
        chain_id: world.chain.id(),
        verifying_contract: loan.wallet.address(),
    };
    let message = SessionOperation { id: loan.id, userOpHash: operation.message().hash };

    let signed = loan.key.sign(message.eip712_signing_hash(&domain)).unwrap();
    operation.signature = [&[6, 2, 0], &signed.as_erc2098()[..]].concat().into();

    loan.send(&operation).await.unwrap().executed().unwrap();
    loan.assert_paid(milli(1)).await;
}

#[tokio::test]
async fn a_bundler_cannot_move_a_proof_between_a_factor_and_sessions_of_one_key() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (key, payee) = (world.ecdsa(), world.address());
        let config = Config { entryPoint: entry_point.address(), ..config([key.factor()]) };
        let wallet = Wallet::open(&world, config).await;
        for _ in 0..2 {
            wallet.grant(terms(&world, key.factor(), payee).await, &[&key]).await.unwrap();
        }
        let calls = [call::transfer(payee, milli(1))];
        let operation = world.operation(&wallet, &calls, &[&key.in_session(0)]).await;
        let as_factor = wallet.approve(&operation.message(), &[&key]).await.unwrap();
        let (by_session, by_factor) = (&operation.signature[3..], &as_factor[2..]);

        for (head, proof) in
            [(&[6, 2, 1][..], by_session), (&[2, 0], by_session), (&[6, 2, 0], by_factor)]
        {
            let moved = Operation { signature: [head, proof].concat().into(), ..operation.clone() };
            assert_wrong(world.try_operation(&moved).await, InvalidSignature {});
        }

        world.try_operation(&operation).await.unwrap().executed().unwrap();
    }
}
