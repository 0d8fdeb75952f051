// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IPasskeyValidator {
    error AlreadyInitialized();
    error InvalidChallenge();
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownFunction(bytes4 selector);

    function validateUserOp(bytes memory publicKey, bytes32 messageHash, bytes memory signatureData) external view returns (uint256);
    function verify(bytes memory publicKey, bytes memory challenge, bytes memory signatureData, bool requireUserVerification) external view;
}
