// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountSessions {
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
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error DuplicateLimit(address token);
    error ExecuteUserOpRequired();
    error FeeBudgetExceeded(uint256 fee, uint256 available);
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
    error LimitExceeded(address token, uint256 amount, uint256 available);
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotASessionKey(uint8 kind);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProviderUnavailable(address provider);
    error SessionNotFound(uint32 id);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdUnreachable(uint8 role, uint8 threshold);
    error TooManyEntries(uint256 count, uint256 limit);
    error TooManyFactors(uint256 count, uint256 limit);
    error TooManyHooks(uint256 count, uint256 limit);
    error TransferWithoutLimit(address token);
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

    event SessionFeeDebited(uint32 indexed id, uint128 fee);
    event SessionGranted(uint32 indexed id, Session session);
    event SessionRevoked(uint32 indexed id);
    event SessionSpent(uint32 indexed id, address indexed token, uint128 amount);
    event SessionsEnded(uint32 nextId);

    function getSession(uint32 id) external view returns (Session memory session, uint128[] memory available);
    function getSessionRange() external view returns (uint32 first, uint32 next);
    function grantSession(Session memory session) external returns (uint32 id);
    function revokeAllSessions() external;
    function revokeSession(uint32 id) external;
}
