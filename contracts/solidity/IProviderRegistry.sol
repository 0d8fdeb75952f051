// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IProviderRegistry {
    struct ProviderConfig {
        address admin;
        address defaultValidator;
        address[] validators;
        string metadata;
    }

    error AlreadyAValidator(address validator);
    error AlreadyInitialized();
    error DefaultValidatorIsFixed(address validator);
    error MalformedCalldata(bytes4 selector);
    error MetadataTooLarge(uint256 size, uint256 limit);
    error NotAValidator(address validator);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownFunction(bytes4 selector);
    error ZeroAddress();

    event AdminTransferStarted(address indexed admin, address indexed pendingAdmin);
    event AdminTransferred(address indexed previousAdmin, address indexed admin);
    event DefaultValidatorSet(address indexed validator);
    event MetadataSet(string metadata);
    event ValidatorAdded(address indexed validator);
    event ValidatorRemoved(address indexed validator);

    function acceptAdmin() external;
    function addValidator(address validator) external;
    function admin() external view returns (address);
    function getDefaultValidator() external view returns (address);
    function getMetadata() external view returns (string memory);
    function getValidator(address from) external view returns (address);
    function getValidators() external view returns (address[] memory);
    function initialize(ProviderConfig memory config) external;
    function pendingAdmin() external view returns (address);
    function removeValidator(address validator) external;
    function setMetadata(string memory metadata) external;
    function transferAdmin(address newAdmin) external;
}
