//! A signature of every form, by every kind of factor, and over every kind of message.

use alloy_sol_types::{SolStruct, eip712_domain, sol};
use stile_interface::{IAccountMessages::isValidSignatureCall, IAccountSessions::grantSessionCall};
use stile_tests::prelude::*;

use super::{DEADLINE, Recorder};
use crate::{
    signatures::Case,
    state::{Exchange, Keys, PAYEE, key},
};

const BUNDLER: Address = Address::repeat_byte(0x66);

sol! {
    struct Asset { address token; uint256 amount; }
    struct Order { Asset give; uint256 price; }
}

/// Two accounts with the same five owners.
pub struct Signers {
    /// Any one of them approves. It has two sessions.
    lone: Account,
    /// They all must, and the hook.
    joint: Account,
}

impl Recorder<'_> {
    pub(super) async fn signers(&mut self, keys: &Keys) -> Vec<Signers> {
        let (address, email) = (key("owner"), keys.voucher("email", "cached"));
        let u2f = Factor { waiveUserVerification: true, ..keys.u2f.factor() };
        let owners =
            [keys.passkey.factor(), u2f, address.factor(), email.factor(), keys.contract.factor()];
        let cached =
            CachedValidator { provider: email.identity.provider, validator: email.key.address() };
        let mut signers = Vec::new();
        for (entry_point, version) in [(EntryPoint::V07, "0.7"), (EntryPoint::V08, "0.8")] {
            let lone = Config {
                entryPoint: entry_point.address(),
                validators: vec![cached.clone()],
                ..config(owners.clone())
            };
            let joint = Config {
                firstFactors: owners[..3].into(),
                secondFactors: owners[3..].into(),
                thresholds: Thresholds { first: 3, second: 2, guardians: 0 },
                hooks: vec![keys.hook.installation()],
                recovery: RecoveryDelays { byFirst: DAY as u32, ..RecoveryDelays::default() },
                ..lone.clone()
            };
            let lone = self.account(&format!("lone {version}"), lone).await;
            let grants = [session_passkey().factor(), key("session").factor()]
                .map(|key| lone.self_call(&grantSessionCall { session: session(key) }));
            self.relay(&lone, &grants, &[&address]).await;
            signers.push(Signers {
                lone,
                joint: self.account(&format!("joint {version}"), joint).await,
            });
        }
        signers
    }

    pub(super) async fn sign_everything(&self, keys: &Keys, signers: &[Signers]) -> Vec<Case> {
        let mut cases = Vec::new();
        for Signers { lone, joint } in signers {
            cases.extend(self.sign_alone(keys, lone).await);
            cases.extend(self.sign_together(keys, joint).await);
        }
        cases
    }

    async fn sign_alone(&self, keys: &Keys, account: &Account) -> Vec<Case> {
        let (address, email) = (key("owner"), keys.voucher("email", "cached"));
        let owners: [(_, &dyn Approver); 5] = [
            ("passkey", &keys.passkey),
            ("U2F key", &keys.u2f),
            ("address", &address),
            ("provider", &email),
            ("contract", &keys.contract),
        ];
        let mut cases = Vec::new();
        for (id, (kind, owner)) in (0..).zip(owners) {
            let operation = self.world.operation(account, &one_wei(), &[owner]).await;
            let proof = owner.prove(&account.domain(), &operation.message()).unwrap();
            let mut forms = vec![
                ("compact", operation.signature.clone()),
                ("ABI form", signature::abi_form(id, &proof.signature_data())),
            ];
            if let (0, Proof::Passkey { assertion, .. }) = (id, proof) {
                forms.push((
                    "ABI struct",
                    signature::abi_form(id, &assertion.to_abi().abi_encode()),
                ));
            }
            for (form, signature) in forms {
                let operation = Operation { signature, ..operation.clone() };
                cases.push(self.operation_case(&format!("{kind}, {form}"), &operation).await);
            }
        }
        let default = keys.voucher("email", "default validator");
        let (lent_passkey, lent_address) = (session_passkey(), key("session"));
        let others: [(_, &dyn Approver); 3] = [
            ("default validator", &default),
            ("session's passkey", &lent_passkey.in_session(0)),
            ("session's address", &lent_address.in_session(1)),
        ];
        for (name, signer) in others {
            let operation = self.world.operation(account, &one_wei(), &[signer]).await;
            cases.push(self.operation_case(name, &operation).await);
        }
        cases
    }

    async fn sign_together(&self, keys: &Keys, account: &Account) -> Vec<Case> {
        let (address, email) = (key("owner"), keys.voucher("email", "cached"));
        let all: &[&dyn Approver] =
            &[&keys.passkey, &keys.u2f, &address, &email, &keys.contract, &keys.hook];
        let operation = self.world.operation(account, &one_wei(), all).await;
        let mut cases = vec![self.operation_case("every kind and the hook", &operation).await];

        let app = eip712_domain! { name: "Market", };
        let asset = Asset { token: PAYEE, amount: U256::ONE };
        let (order, hash) = (Order { give: asset.clone(), price: U256::ONE }, B256::repeat_byte(7));
        let messages = [
            ("PersonalSign", hash, account.sign_hash(hash, all).await),
            (
                "implicit TypedDataSign",
                asset.eip712_signing_hash(&app),
                account.sign_typed_data(&app, &asset, all).await,
            ),
            (
                "explicit TypedDataSign",
                order.eip712_signing_hash(&app),
                account.sign_typed_data(&app, &order, all).await,
            ),
        ];
        for (name, hash, signature) in messages {
            let call = isValidSignatureCall { hash, signature: signature.unwrap() };
            let asked =
                Exchange::ask(self.world, name, &Transaction::call(account.address(), &call)).await;
            assert!(asked.answer.starts_with(&isValidSignatureCall::SELECTOR), "{name}");
            cases.push(Case { calls: vec![asked], paid: 0 });
        }

        cases.push(self.world.and_undo(self.sign_in_turn(account, all)).await);
        cases
    }

    /// Each message is signed on the state that the one before it leaves.
    async fn sign_in_turn(&self, account: &Account, all: &[&dyn Approver]) -> Case {
        let (heir, email, hook) = (key("heir"), all[3], all[5]);
        let mut calls = Vec::new();
        let mut send = async |name, signed: stile_client::Result<Transaction>| {
            let signed = signed.unwrap();
            calls.push(Exchange::ask(self.world, name, &signed).await);
            self.world.submit(signed).await;
        };
        let change = Change { addSecond: vec![heir.factor()], ..Change::default() };
        send("Batch", account.sign_batch(&one_wei(), DEADLINE, all).await).await;
        let newcomers: &[&dyn Approver] = &[&heir];
        let proposal =
            account.sign_proposal(Role::First, change.clone(), DEADLINE, &all[..3], newcomers);
        send("Proposal", proposal.await).await;
        let proposal = account.recovery_status().await.unwrap().proposal;
        send("Veto", account.sign_veto(proposal, DEADLINE, &[hook]).await).await;
        send("Freeze", account.sign_freeze(DEADLINE, email).await).await;
        send("Unfreeze", account.sign_unfreeze(change, true, DEADLINE, all).await).await;
        Case { calls, paid: 1 }
    }

    async fn operation_case(&self, signers: &str, operation: &Operation) -> Case {
        let name = format!("operation under {:?}: {signers}", operation.entry_point);
        let bundle = Bundle::from(operation).transaction(BUNDLER);
        Case { calls: vec![Exchange::ask(self.world, &name, &bundle).await], paid: 1 }
    }
}

fn one_wei() -> [Call; 1] {
    [call::transfer(PAYEE, U256::ONE)]
}

fn session_passkey() -> SoftwarePasskey {
    SoftwarePasskey::from_seed("session").with_extra_members(SoftwarePasskey::CHROME_MEMBER)
}

fn session(key: Factor) -> Session {
    Session {
        key: Factor { validUntil: DEADLINE, ..key },
        permissions: vec![Permission { target: PAYEE, ..Permission::default() }],
        limits: vec![Limit { token: Address::ZERO, amount: 1, period: 0 }],
        feeBudget: milli(1).to(),
    }
}
