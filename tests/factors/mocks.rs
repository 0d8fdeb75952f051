//! The contracts of `FactorMocks.sol` and `App.sol`.

use alloy_sol_types::sol;
use stile_tests::prelude::*;

sol! {
    #[derive(Debug, PartialEq, Eq)]
    enum Fault { None, Reverts, BurnsGas, Writes, Silent, Short, Long, Dirty }

    function setFault(Fault next) external;

    interface ICallsBack {
        function prepare(bytes next) external;
        function callBack() external;
        function answer() external view returns (bytes);
    }

    interface IApp {
        function accepts(address account, bytes32 hash, bytes signature) external view returns (bool);
        function personalDigest(address account, bytes32 hash) external view returns (bytes32);
        function typedDigest(address account, bytes32 separator, bytes32 contents, string description) external view returns (bytes32);
        function wrap(bytes signature, bytes32 separator, bytes32 contents, string description) external pure returns (bytes);
        function authenticators(address account) external view returns (string);
        function metadataInterfaceId() external pure returns (bytes4);
    }
}

/// The faults that leave no answer of one word.
pub const NO_ANSWER: [Fault; 6] =
    [Fault::Reverts, Fault::BurnsGas, Fault::Writes, Fault::Silent, Fault::Short, Fault::Long];

pub async fn mock(world: &World, contract: &str) -> Address {
    world.deploy_solidity("FactorMocks.sol", contract, ()).await
}

pub async fn app(world: &World) -> Address {
    world.deploy_solidity("App.sol", "App", ()).await
}

/// A factor for a validator that looks at neither key nor proof.
pub fn keyless(validator: Address) -> ContractKey {
    ContractKey::new(validator, Bytes::new(), Bytes::new(), |_| Ok(Bytes::new()))
}

/// A factor for `PairValidator`, whose key names `listed` and whose proofs `signers` make.
pub fn pair(validator: Address, listed: [&EcdsaKey; 2], signers: [&EcdsaKey; 2]) -> ContractKey {
    let key = listed.map(|key| key.address().into_array()).concat();
    let signers = signers.map(EcdsaKey::clone);
    let prove = move |hash| {
        let proofs = signers.each_ref().map(|key| key.sign(hash).unwrap().as_bytes());
        Bytes::from(proofs.concat())
    };
    ContractKey::new(validator, key.into(), prove(B256::ZERO), move |hash| Ok(prove(hash)))
}
