//! Solady and OpenZeppelin, which publish parts. A thin wrapper makes an account of each.

use std::marker::PhantomData;

use alloy_primitives::{Address, B256, Bytes};
use alloy_sol_types::{SolCall, SolValue, sol};
use anyhow::Result;
use stile_client::account::{AbiAssertion, EcdsaKey, Operation, SoftwarePasskey, call};
use stile_core::crypto::eip191;
use stile_interface::Call;
use stile_tests::solidity::init_code;

use super::{Creation, construct, second_key};
use crate::{
    Bench, Scenario,
    keys::{Keys, point},
    operation::Wallet,
};

sol! {
    function createAccount(bytes32 x, bytes32 y, address second) external returns (address);
    function execute(bytes32 mode, bytes executionData) external;
}

pub trait Library {
    /// Its wrapper, in `tests/solidity`.
    const FILE: &str;

    /// The shortest form of `assertion` that it reads.
    fn encode(assertion: AbiAssertion) -> Vec<u8>;

    fn call_data(calls: &[Call]) -> Bytes;
}

pub struct Solady;

impl Library for Solady {
    const FILE: &str = "SoladyPeer.sol";

    fn encode(it: AbiAssertion) -> Vec<u8> {
        let length = it.authenticatorData.len() as u16;
        let (challenge, kind) = (it.challengeIndex.to::<u16>(), it.typeIndex.to::<u16>());
        (length, it.authenticatorData, it.clientDataJSON, challenge, kind, it.r, it.s)
            .abi_encode_packed()
    }

    fn call_data(calls: &[Call]) -> Bytes {
        call::encode(calls)
    }
}

pub struct OpenZeppelin;

impl Library for OpenZeppelin {
    const FILE: &str = "OpenZeppelinPeer.sol";

    fn encode(it: AbiAssertion) -> Vec<u8> {
        (it.r, it.s, it.challengeIndex, it.typeIndex, it.authenticatorData, it.clientDataJSON)
            .abi_encode_params()
    }

    /// The batch mode of ERC-7821, which is the only one that it has.
    fn call_data(calls: &[Call]) -> Bytes {
        let mode = B256::right_padding_from(&[1]);
        executeCall { mode, executionData: calls.abi_encode().into() }.abi_encode().into()
    }
}

pub struct LibraryAccount<L> {
    creation: Creation,
    passkey: SoftwarePasskey,
    second: Option<EcdsaKey>,
    library: PhantomData<L>,
}

impl<L: Library> Wallet for LibraryAccount<L> {
    async fn new(bench: &Bench, scenario: Scenario, keys: &mut Keys) -> Result<Self> {
        let (passkey, second) = (keys.passkey(), second_key(scenario, keys));
        let contract = if second.is_some() { "TwoFactors" } else { "OneFactor" };
        let implementation = bench.contract(&init_code(L::FILE, contract)).await?;
        let factory = construct(bench, &init_code(L::FILE, "Factory"), &[implementation]).await?;

        let [x, y] = point(&passkey);
        let create = createAccountCall {
            x,
            y,
            second: second.as_ref().map_or(Address::ZERO, EcdsaKey::address),
        };
        let creation = Creation::by(bench, factory, create).await?;
        Ok(Self { creation, passkey, second, library: PhantomData })
    }

    fn address(&self) -> Address {
        self.creation.address
    }

    fn init_code(&self) -> Bytes {
        self.creation.init_code.clone()
    }

    fn call_data(&self, calls: &[Call]) -> Bytes {
        L::call_data(calls)
    }

    fn sign(&self, operation: &Operation) -> Result<Bytes> {
        let (hash, mut signature) = (operation.hash(), Vec::new());
        if let Some(key) = &self.second {
            signature.extend(key.sign(eip191(hash))?.as_erc2098());
        }
        signature.extend(L::encode(self.passkey.assertion(hash.as_slice()).to_abi()));
        Ok(signature.into())
    }
}
