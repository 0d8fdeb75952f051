// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountUpgrades {
    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error ExecuteUserOpRequired();
    error HookFailed(address hook, bytes reason);
    error HookIsInstalled(address hook);
    error HookNotFound(address hook);
    error HookRefused(address hook);
    error IdsExhausted();
    error InvalidAddress(address value);
    error InvalidDelay(uint32 delay);
    error InvalidSigner();
    error InvalidWindow(uint64 validAfter, uint64 validUntil);
    error KeyMismatch(uint32 id, bytes key);
    error Lapsed(uint64 readyAt);
    error MalformedCalldata(bytes4 selector);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotARelease(address implementation);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProgramInactive(address program);
    error ProviderUnavailable(address provider);
    error StorageVersionRefused(address implementation, uint8 version);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdUnreachable(uint8 role, uint8 threshold);
    error TooManyFactors(uint256 count, uint256 limit);
    error TooManyHooks(uint256 count, uint256 limit);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownEntryPoint(address entryPoint);
    error UnknownFunction(bytes4 selector);
    error UnknownKind(uint8 kind);
    error UnknownTrust(uint8 trust);
    error ValidatorInFlight(address provider, address validator);
    error ValidatorNotCached(address provider, address validator);
    error WrongNonce(uint256 nonce, uint256 expected);
    error WrongRole(uint32 id, uint8 role);

    event UpgradeCancelled();
    event UpgradeScheduled(address indexed implementation, bytes data, uint64 readyAt);
    event Upgraded(address indexed implementation);

    function cancelUpgrade() external;
    function getScheduledUpgrade() external view returns (address newImplementation, bytes32 dataHash, uint64 readyAt);
    function implementation() external view returns (address);
    function scheduleUpgrade(address newImplementation, bytes memory data) external;
    function upgradeToAndCall(address newImplementation, bytes memory data) external;
}
