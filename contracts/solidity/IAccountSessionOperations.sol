// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountSessionOperations {
    struct Factor {
        uint8 kind;
        bool waiveUserVerification;
        uint64 validAfter;
        uint64 validUntil;
        bytes key;
    }
    struct Limit {
        address token;
        uint128 amount;
        uint32 period;
    }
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
    struct Permission {
        address target;
        bytes4 selector;
    }
    struct Session {
        Factor key;
        Permission[] permissions;
        Limit[] limits;
        uint128 feeBudget;
    }

    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error BalanceUnreadable(address token);
    error CallForbidden(address target, bytes4 selector);
    error CallNotPermitted(address target, bytes4 selector);
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error DuplicateLimit(address token);
    error ExecuteUserOpRequired();
    error FeeBudgetExceeded(uint256 fee, uint256 available);
    error HookIsInstalled(address hook);
    error HookRefused(address hook);
    error InvalidChallenge();
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error InvalidSigner();
    error LimitExceeded(address token, uint256 amount, uint256 available);
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingHookSignature(uint8 index);
    error NotASessionKey(uint8 kind);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProviderUnavailable(address provider);
    error SessionNotFound(uint32 id);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error TooManyEntries(uint256 count, uint256 limit);
    error TransferWithoutLimit(address token);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownFunction(bytes4 selector);
    error ValidatorInFlight(address provider, address validator);
    error ValidatorNotCached(address provider, address validator);
    error WrongNonce(uint256 nonce, uint256 expected);

    event SessionFeeDebited(uint32 indexed id, uint128 fee);
    event SessionGranted(uint32 indexed id, Session session);
    event SessionRevoked(uint32 indexed id);
    event SessionSpent(uint32 indexed id, address indexed token, uint128 amount);
    event SessionsEnded(uint32 nextId);

    function checkSignature(bytes32 hash, bytes memory signature) external view;
    function executeUserOp(PackedUserOperation memory userOp, bytes32 userOpHash) external;
    function validateUserOp(PackedUserOperation memory userOp, bytes32 userOpHash, uint256 missingAccountFunds) external returns (uint256 validationData);
}
