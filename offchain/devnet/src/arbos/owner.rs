//! The chain's owners: ArbOwner for what they may do, ArbOwnerPublic for who they are, ArbDebug to become one.

use alloy_primitives::Selector;
use alloy_sol_types::{Revert, SolValue, sol};
use revm::interpreter::Gas;

use self::{ArbDebug::ArbDebugCalls, ArbOwner::ArbOwnerCalls, ArbOwnerPublic::ArbOwnerPublicCalls};
use super::{
    call::{Call, Failure, Method, Mutability, dispatch, revert},
    storage::Set,
};

sol! {
    interface ArbOwner {
        function addChainOwner(address owner) external;
        function addWasmCacheManager(address manager) external;
        function setL1PricePerUnit(uint256 price) external;
        function isChainOwner(address owner) external view returns (bool);

        event OwnerActs(bytes4 indexed method, address indexed owner, bytes data);
    }

    interface ArbOwnerPublic {
        function isChainOwner(address owner) external view returns (bool);
        function getAllChainOwners() external view returns (address[] memory);
    }

    interface ArbDebug {
        function becomeChainOwner() external;
    }
}

/// Runs a call of ArbOwner. Only owners may make one, and it costs them nothing.
pub fn dispatch_for_owner(call: &mut Call) -> Result<Vec<u8>, Failure> {
    let owner = call.inputs.caller;
    if !Set::ChainOwners.contains(call, owner)? {
        return Err(Failure::Halt("unauthorized caller to access-controlled method".into()));
    }
    let output = dispatch::<ArbOwnerCalls>(call)?;
    call.gas = Gas::new(u64::MAX);
    if !call.inputs.is_static {
        let data = call.inputs.input.bytes(call.context);
        call.emit(&ArbOwner::OwnerActs { method: Selector::from_slice(&data[..4]), owner, data })?;
    }
    call.gas = Gas::new(call.inputs.gas_limit);
    Ok(output)
}

impl Method for ArbOwnerCalls {
    fn mutability(&self) -> Mutability {
        match self {
            Self::isChainOwner(_) => Mutability::View,
            _ => Mutability::NonPayable,
        }
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        match self {
            Self::addChainOwner(args) => Set::ChainOwners.add(call, args.owner)?,
            Self::addWasmCacheManager(args) => Set::CacheManagers.add(call, args.manager)?,
            Self::setL1PricePerUnit(args) if args.price.is_zero() => {}
            Self::setL1PricePerUnit(_) => {
                return Err(revert(Revert::from("the devnet has no L1: its price can only be 0")));
            }
            Self::isChainOwner(args) => {
                return Ok(Set::ChainOwners.contains(call, args.owner)?.abi_encode());
            }
        }
        Ok(Vec::new())
    }
}

impl Method for ArbOwnerPublicCalls {
    fn mutability(&self) -> Mutability {
        Mutability::View
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        Ok(match self {
            Self::isChainOwner(args) => Set::ChainOwners.contains(call, args.owner)?.abi_encode(),
            Self::getAllChainOwners(_) => Set::ChainOwners.members(call)?.abi_encode(),
        })
    }
}

impl Method for ArbDebugCalls {
    fn mutability(&self) -> Mutability {
        Mutability::NonPayable
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        let Self::becomeChainOwner(_) = self;
        Set::ChainOwners.add(call, call.inputs.caller)?;
        Ok(Vec::new())
    }
}
