//! Safe with its 4337 module and its shared passkey signer, all as published.

use alloy_primitives::{
    Address, B256, Bytes, U256,
    aliases::{U48, U176},
};
use alloy_sol_types::{SolCall, SolStruct, SolValue, eip712_domain, sol};
use anyhow::{Context, Result};
use stile_client::account::{EcdsaKey, Operation, SoftwarePasskey};
use stile_interface::Call;

use super::{Creation, published, second_key};
use crate::{
    Bench, Scenario,
    keys::{Keys, point},
    operation::Wallet,
};

const CALL: u8 = 0;
const DELEGATE_CALL: u8 = 1;
/// The P-256 precompile, with no fallback: the cheapest choice.
const VERIFIERS: U176 = U176::from_limbs([0, 0, 0x100 << 32]);
/// `validAfter ‖ validUntil`, both open.
const ALWAYS: [u8; 12] = [0; 12];
/// What each owner has in the fixed part of a signature.
const HEAD_LENGTH: usize = 65;

sol! {
    struct SafeOp {
        address safe;
        uint256 nonce;
        bytes initCode;
        bytes callData;
        uint128 verificationGasLimit;
        uint128 callGasLimit;
        uint256 preVerificationGas;
        uint128 maxPriorityFeePerGas;
        uint128 maxFeePerGas;
        bytes paymasterAndData;
        uint48 validAfter;
        uint48 validUntil;
        address entryPoint;
    }

    function createProxyWithNonce(address singleton, bytes initializer, uint256 saltNonce) external returns (address);
    function setup(address[] owners, uint256 threshold, address to, bytes data, address fallbackHandler, address paymentToken, uint256 payment, address paymentReceiver) external;
    function enableModules(address[] modules) external;
    function configure((uint256, uint256, uint176) signer) external;
    function multiSend(bytes transactions) external;
    function executeUserOp(address to, uint256 value, bytes data, uint8 operation) external;
}

pub struct Safe {
    creation: Creation,
    module: Address,
    shared_signer: Address,
    multi_send: Address,
    passkey: SoftwarePasskey,
    second: Option<EcdsaKey>,
}

impl Wallet for Safe {
    async fn new(bench: &Bench, scenario: Scenario, keys: &mut Keys) -> Result<Self> {
        let deploy = async |package: &str, directory: &str, name: &str, arguments: &[Address]| {
            let contracts = format!("@safe-global/{package}/build/artifacts/contracts");
            published(bench, &format!("{contracts}/{directory}{name}.sol/{name}.json"), arguments)
                .await
        };
        // The variant for L2 chains, which logs each transaction.
        let singleton = deploy("safe-contracts", "", "SafeL2", &[]).await?;
        let factory = deploy("safe-contracts", "proxies/", "SafeProxyFactory", &[]).await?;
        let multi_send = deploy("safe-contracts", "libraries/", "MultiSend", &[]).await?;
        let module_setup = deploy("safe-4337", "", "SafeModuleSetup", &[]).await?;
        let module =
            deploy("safe-4337", "", "Safe4337Module", &[bench.deployment.entry_point]).await?;
        let shared_signer =
            deploy("safe-passkey", "4337/", "SafeWebAuthnSharedSigner", &[]).await?;

        let (passkey, second) = (keys.passkey(), second_key(scenario, keys));
        let [x, y] = point(&passkey);
        let steps = [
            (module_setup, enableModulesCall { modules: vec![module] }.abi_encode()),
            (shared_signer, configureCall { signer: (x.into(), y.into(), VERIFIERS) }.abi_encode()),
        ];
        let steps =
            steps.map(|(target, data)| Call { target, value: U256::ZERO, data: data.into() });
        let mut owners = vec![shared_signer];
        owners.extend(second.as_ref().map(EcdsaKey::address));
        let setup = setupCall {
            threshold: U256::from(owners.len()),
            owners,
            to: multi_send,
            data: batch(DELEGATE_CALL, &steps),
            fallbackHandler: module,
            paymentToken: Address::ZERO,
            payment: U256::ZERO,
            paymentReceiver: Address::ZERO,
        };
        let initializer = setup.abi_encode().into();
        let create = createProxyWithNonceCall { singleton, initializer, saltNonce: U256::ZERO };
        let creation = Creation::by(bench, factory, create).await?;
        Ok(Self { creation, module, shared_signer, multi_send, passkey, second })
    }

    fn address(&self) -> Address {
        self.creation.address
    }

    fn init_code(&self) -> Bytes {
        self.creation.init_code.clone()
    }

    fn call_data(&self, calls: &[Call]) -> Bytes {
        let (to, value, data, operation) = match calls {
            [call] => (call.target, call.value, call.data.clone(), CALL),
            _ => (self.multi_send, U256::ZERO, batch(CALL, calls), DELEGATE_CALL),
        };
        executeUserOpCall { to, value, data, operation }.abi_encode().into()
    }

    /// The window, a head for each owner by rising address, then the assertion that one points to.
    fn sign(&self, operation: &Operation) -> Result<Bytes> {
        let hash = self.hash(operation);
        let mut heads = Vec::new();
        if let Some(key) = &self.second {
            heads.push((key.address(), key.sign(hash)?.as_bytes().to_vec()));
        }
        let offset = U256::from((heads.len() + 1) * HEAD_LENGTH);
        let pointer = [(self.shared_signer, offset).abi_encode(), vec![0]].concat();
        heads.push((self.shared_signer, pointer));
        heads.sort();

        let assertion = self.assertion(hash)?;
        let heads: Bytes = heads.into_iter().flat_map(|(_, head)| head).collect();
        let length = U256::from(assertion.len()).abi_encode();
        Ok([&ALWAYS[..], &heads, &length, &assertion].concat().into())
    }
}

impl Safe {
    fn hash(&self, operation: &Operation) -> B256 {
        let signed = SafeOp {
            safe: operation.sender,
            nonce: operation.nonce,
            initCode: operation.init_code.clone(),
            callData: operation.call_data.clone(),
            verificationGasLimit: operation.verification_gas,
            callGasLimit: operation.call_gas,
            preVerificationGas: U256::from(operation.pre_verification_gas),
            maxPriorityFeePerGas: operation.max_priority_fee_per_gas,
            maxFeePerGas: operation.max_fee_per_gas,
            paymasterAndData: operation.pack().paymasterAndData,
            validAfter: U48::ZERO,
            validUntil: U48::ZERO,
            entryPoint: operation.entry_point.address(),
        };
        signed.eip712_signing_hash(&eip712_domain! {
            chain_id: operation.chain_id,
            verifying_contract: self.module,
        })
    }

    /// Its signer rebuilds the client data around the members that follow the challenge.
    fn assertion(&self, hash: B256) -> Result<Vec<u8>> {
        let assertion = self.passkey.assertion(hash.as_slice()).to_abi();
        let json = str::from_utf8(&assertion.clientDataJSON)?;
        let members = json.strip_suffix('}').and_then(|members| members.splitn(3, ',').nth(2));
        let members = members.context("the client data ends at its challenge")?.to_owned();
        Ok((assertion.authenticatorData, members, assertion.r, assertion.s).abi_encode_params())
    }
}

/// The calldata that has `MultiSend` make `calls`, each as this kind of `operation`.
fn batch(operation: u8, calls: &[Call]) -> Bytes {
    let pack = |Call { target, value, data }: &Call| {
        let fields = (*target, *value, U256::from(data.len()), data.clone());
        [vec![operation], fields.abi_encode_packed()].concat()
    };
    multiSendCall { transactions: calls.iter().flat_map(pack).collect() }.abi_encode().into()
}
