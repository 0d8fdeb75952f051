// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IFactorValidator {
    function validateUserOp(bytes memory publicKey, bytes32 messageHash, bytes memory signatureData) external view returns (uint256);
}
