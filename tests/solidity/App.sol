// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.28;

import {IERC5267} from "@openzeppelin/contracts/interfaces/IERC5267.sol";
import {ERC7739Utils} from "@openzeppelin/contracts/utils/cryptography/draft-ERC7739Utils.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {IAccountMetadata} from "IAccountMetadata.sol";

/// Somebody else's contract, which knows an account only through standards and OpenZeppelin's code for them.
/// @custom:via-ir Decoding ERC-6662's list is too deep for the stack otherwise.
contract App {
    function accepts(address account, bytes32 hash, bytes calldata signature) external view returns (bool) {
        return SignatureChecker.isValidSignatureNow(account, hash, signature);
    }

    function personalDigest(IERC5267 account, bytes32 hash) external view returns (bytes32) {
        bytes32 typeHash = keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        (bytes memory fields,) = domainOf(account);
        bytes32 separator = keccak256(abi.encodePacked(typeHash, fields));
        return MessageHashUtils.toTypedDataHash(separator, ERC7739Utils.personalSignStructHash(hash));
    }

    function typedDigest(IERC5267 account, bytes32 separator, bytes32 contents, string calldata description)
        external
        view
        returns (bytes32)
    {
        (bytes memory fields, bytes32 salt) = domainOf(account);
        bytes32 nested = ERC7739Utils.typedDataSignStructHash(description, contents, abi.encodePacked(fields, salt));
        return MessageHashUtils.toTypedDataHash(separator, nested);
    }

    function wrap(bytes memory signature, bytes32 separator, bytes32 contents, string memory description)
        external
        pure
        returns (bytes memory)
    {
        return ERC7739Utils.encodeTypedDataSig(signature, separator, contents, description);
    }

    /// Every relay and schema of the account, a line each.
    function authenticators(IAccountMetadata account) external view returns (string memory lines) {
        IAccountMetadata.AuthenticationInfo[] memory list = account.getAuthenticationInfo();
        for (uint256 i = 0; i < list.length; i++) {
            for (uint256 j = 0; j < list[i].relayURI.length; j++) {
                lines = string.concat(lines, "relay ", list[i].relayURI[j], "\n");
            }
            lines = string.concat(lines, "schema ", list[i].schema, "\n");
        }
    }

    function metadataInterfaceId() external pure returns (bytes4) {
        return type(IAccountMetadata).interfaceId;
    }

    /// The domain's first four fields, encoded for hashing, and its salt.
    function domainOf(IERC5267 account) private view returns (bytes memory, bytes32) {
        (, string memory name, string memory version, uint256 chainId, address verifier, bytes32 salt,) =
            account.eip712Domain();
        return (abi.encode(keccak256(bytes(name)), keccak256(bytes(version)), chainId, verifier), salt);
    }
}
