//! The real keys and contracts behind the model's numbers, and the signatures that they make.

use stile_client::release::Program;
use stile_core::{
    approval::Message, code::init_code, factor::ProviderKey, session, typed_data::Domain,
};
use stile_tests::prelude::*;

use crate::steps::{self, DEFAULT_VALIDATOR, Form, HOOKS, Key, PROVIDERS, RELEASES};

/// More keys of each kind than any step names.
const POOL: usize = 10;
const USER_PRESENT: u8 = 1;

pub struct Cast {
    passkeys: [SoftwarePasskey; POOL],
    pub secp256k1: [EcdsaKey; POOL],
    contract_keys: [ContractKey; POOL],
    pub hook_keys: [EcdsaKey; POOL],
    pub hooks: [Address; HOOKS],
    pub providers: [Address; PROVIDERS],
    pub releases: [Address; RELEASES + 1],
    pub paymaster: Paymaster,
    pub token: Address,
    pub payee: Address,
}

impl Cast {
    pub async fn new(world: &World) -> Self {
        // Activation goes by code, so a copy of a program is active.
        let copy = async |it: Program| world.deploy_code(&init_code(&it.code(), &[])).await;
        let secp256k1 = [(); POOL].map(|()| world.ecdsa());
        let provider = async |number: usize| {
            let config = ProviderConfig {
                admin: world.sender.address(),
                defaultValidator: default_validator(&secp256k1, number),
                validators: vec![secp256k1[number].address()],
                metadata: String::new(),
            };
            world.provider_with(config).await
        };
        let token = world.erc20().await;
        Self {
            passkeys: [(); POOL].map(|()| world.passkey()),
            contract_keys: [(); POOL].map(|()| world.contract_key()),
            hook_keys: [(); POOL].map(|()| world.ecdsa()),
            hooks: [world.deployment.crypto2fa_hook, copy(Program::Crypto2faHook).await],
            providers: [provider(0).await, provider(1).await],
            releases: [world.deployment.account, copy(Program::Account).await, token],
            paymaster: world.paymaster().await,
            payee: world.address(),
            secp256k1,
            token,
        }
    }

    /// The factor of `key`, with no window.
    pub fn key(&self, key: Key) -> Factor {
        match key {
            Key::Passkey(number) => self.passkeys[number].factor(),
            Key::Address(number) => self.secp256k1[number].factor(),
            Key::Contract(number) => self.contract_keys[number].factor(),
            Key::Name { provider, name } => self.identity(provider, name).factor(),
        }
    }

    pub fn sign(&self, signature: &steps::Signature, domain: &Domain, message: Message) -> Bytes {
        let message = match (signature.form, signature.proofs.keys().next()) {
            (Form::Session, Some(&id)) => session::message(domain, id, message.hash),
            _ => message,
        };
        let hash = if signature.is_of_another_message { !message.hash } else { message.hash };
        let prove = |it: &dyn Approver| it.prove(domain, &Message { hash, ..message }).unwrap();
        let seat = if signature.form == Form::Session { Seat::Session } else { Seat::Factor };
        let factors = signature.proofs.iter().map(|(&id, it)| (seat(id), prove(&*self.holder(it))));
        let hooks = signature.hooks.iter().map(|(&index, &key)| {
            let key = HookKey { hook: self.hooks[0], key: self.hook_keys[key].clone() };
            (Seat::Hook(index as u8), prove(&key))
        });
        match (signature.form, &Vec::from_iter(factors.chain(hooks))[..]) {
            (_, []) => Bytes::new(),
            (Form::Abi, [(Seat::Factor(id), proof)]) => {
                signature::abi_form(*id as u8, &proof.signature_data())
            }
            (_, proofs) => signature::compact(&message, proofs).unwrap(),
        }
    }

    fn holder(&self, proof: &steps::Proof) -> Box<dyn Approver> {
        match proof.key {
            Key::Passkey(number) if proof.is_verified => Box::new(self.passkeys[number].clone()),
            Key::Passkey(number) => {
                Box::new(self.passkeys[number].clone().with_flags(USER_PRESENT))
            }
            Key::Address(number) => Box::new(self.secp256k1[number].clone()),
            Key::Contract(number) => Box::new(self.contract_keys[number].clone()),
            Key::Name { provider, name } => Box::new(ValidatorKey {
                identity: self.identity(provider, name),
                key: self.secp256k1[proof.validator].clone(),
                expiry: proof.expiry,
            }),
        }
    }

    fn identity(&self, provider: usize, name: usize) -> ProviderKey {
        ProviderKey {
            provider: self.providers[provider],
            default_validator: default_validator(&self.secp256k1, provider),
            name: B256::repeat_byte(1 + name as u8),
        }
    }
}

fn default_validator(keys: &[EcdsaKey], provider: usize) -> Address {
    let (has_one, key) = DEFAULT_VALIDATOR;
    if provider == has_one { keys[key].address() } else { Address::ZERO }
}
