// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountProviders {
    struct PackedUserOperation {
        address sender;
        uint256 nonce;
        bytes initCode;
        bytes callData;
        bytes32 accountGasLimits;
        uint256 preVerificationGas;
        bytes32 gasFees;
        bytes paymasterAndData;
        bytes signature;
    }

    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error ExecuteUserOpRequired();
    error FeeAboveCap(uint256 fee, uint256 feeCap);
    error HookFailed(address hook, bytes reason);
    error HookIsInstalled(address hook);
    error HookNotFound(address hook);
    error HookRefused(address hook);
    error IdsExhausted();
    error InvalidAddress(address value);
    error InvalidChallenge();
    error InvalidDelay(uint32 delay);
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error InvalidSigner();
    error InvalidWindow(uint64 validAfter, uint64 validUntil);
    error KeyMismatch(uint32 id, bytes key);
    error Lapsed(uint64 readyAt);
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotAProviderFactor(uint256 id);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProviderUnavailable(address provider);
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

    event FeeCapSet(uint128 feeCap);
    event OperationStopped(bytes32 indexed userOpHash);
    event PaymasterSet(address indexed paymaster, uint8 trust);
    event ValidatorCached(address indexed provider, address indexed validator);
    event ValidatorEvicted(address indexed provider, address indexed validator);
    event ValidatorMarked(address indexed provider, address indexed validator, bool inFlight);

    function countCachedValidators(address provider) external view returns (uint256);
    function executeUserOp(PackedUserOperation memory userOp, bytes32 userOpHash) external;
    function getFeeCap() external view returns (uint128);
    function getPaymasterTrust(address paymaster) external view returns (uint8);
    function isCachedValidator(address provider, address validator) external view returns (bool);
    function isValidatorInFlight(address provider, address validator) external view returns (bool);
    function setFeeCap(uint128 feeCap) external;
    function setPaymaster(address paymaster, uint8 trust) external;
    function setValidator(address signer, uint96 factorId) external returns (uint256);
    function validateUserOp(PackedUserOperation memory userOp, bytes32 userOpHash, uint256 missingAccountFunds) external returns (uint256 validationData);
}
