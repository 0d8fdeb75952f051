// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAuthProvider {
    function getDefaultValidator() external view returns (address);
    function getMetadata() external view returns (string memory);
    function getValidator(address from) external view returns (address);
}
