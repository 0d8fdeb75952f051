// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.28;

import {ICrypto2FAHook} from "ICrypto2FAHook.sol";
import {IProviderRegistry} from "IProviderRegistry.sol";
import {IStileAccount} from "IStileAccount.sol";

/// Reads an account, a registry or the hook through its exported interface, with solc's decoder.
/// @custom:via-ir ERC-6662's nested lists are too deep for the stack otherwise.
contract ViewReader {
    /// Calls a view that answers with more than a word, with zero for any argument, and encodes the answer anew.
    function reread(IStileAccount account, bytes4 selector) external view returns (bytes memory) {
        if (selector == account.getAuthFactors.selector) return abi.encode(account.getAuthFactors());
        if (selector == account.getAuthenticationInfo.selector) return abi.encode(account.getAuthenticationInfo());
        if (selector == account.getHooks.selector) return abi.encode(account.getHooks());
        if (selector == account.getOwnerAtIndex.selector) return abi.encode(account.getOwnerAtIndex(0));
        if (selector == account.getRecoveryStatus.selector) return abi.encode(account.getRecoveryStatus());
        if (selector == account.getThresholds.selector) return abi.encode(account.getThresholds());
        if (selector == account.programs.selector) return abi.encode(account.programs());
        if (selector == account.eip712Domain.selector) return domain(account);
        if (selector == account.getScheduledUpgrade.selector) {
            (address implementation, bytes32 dataHash, uint64 readyAt) = account.getScheduledUpgrade();
            return abi.encode(implementation, dataHash, readyAt);
        }
        if (selector == account.getSession.selector) {
            (IStileAccount.Session memory session, uint128[] memory available) = account.getSession(0);
            return abi.encode(session, available);
        }
        if (selector == IProviderRegistry.getMetadata.selector) {
            return abi.encode(IProviderRegistry(address(account)).getMetadata());
        }
        if (selector == IProviderRegistry.getValidators.selector) {
            return abi.encode(IProviderRegistry(address(account)).getValidators());
        }
        if (selector == ICrypto2FAHook.user2FA.selector) {
            (bool initialized, address key, address next, uint256 time) =
                ICrypto2FAHook(address(account)).user2FA(address(0));
            return abi.encode(initialized, key, next, time);
        }
        require(selector == account.getSessionRange.selector, "ViewReader does not know this view");
        (uint32 first, uint32 next) = account.getSessionRange();
        return abi.encode(first, next);
    }

    function domain(IStileAccount account) private view returns (bytes memory) {
        (
            bytes1 fields,
            string memory name,
            string memory version,
            uint256 chainId,
            address verifier,
            bytes32 salt,
            uint256[] memory extensions
        ) = account.eip712Domain();
        return abi.encode(fields, name, version, chainId, verifier, salt, extensions);
    }
}
