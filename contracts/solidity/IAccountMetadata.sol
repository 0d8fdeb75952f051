// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountMetadata {
    struct AuthenticationInfo {
        string[] relayURI;
        string schema;
    }

    function getAuthenticationInfo() external view returns (AuthenticationInfo[] memory);
}
