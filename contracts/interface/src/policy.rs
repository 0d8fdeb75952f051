//! Who may approve, and every way in which that is set, read and recovered. These interfaces share
//! their structs, so `sol!` must see them together.

abi! {
    /// One way to approve.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Factor {
        /// 1 passkey, 2 ECDSA, 3 provider, 4 contract.
        uint8 kind;
        /// For a passkey that cannot verify its user, such as a U2F key.
        bool waiveUserVerification;
        /// The first second in which it counts.
        uint64 validAfter;
        /// The last second in which it counts; 0 for no end.
        uint64 validUntil;
        /// Passkey: `x ‖ y`, then any pins. ECDSA: the address.
        /// Provider: `authProvider ‖ validator ‖ name`. Contract: `validator ‖ key`.
        bytes key;
    }

    /// A factor that an account has.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct AuthFactorInfo {
        uint32 id;
        /// 0 first factor (owner), 1 second factor, 2 guardian.
        uint8 role;
        Factor factor;
    }

    /// Names a factor twice, so that a stale id cannot remove another key.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Removal {
        uint32 id;
        bytes key;
    }

    /// A hook to install.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Hook {
        address hook;
        bytes initData;
    }

    /// How many factors of each role must approve. In a `Change` or a `Config`, 0 leaves the choice
    /// to the account: it keeps the current value, or starts at 1. Guardians have no such default.
    #[derive(Copy, Debug, Default, PartialEq, Eq)]
    struct Thresholds {
        uint8 first;
        uint8 second;
        uint8 guardians;
    }

    /// Edits to the policy, checked as one: removals first. New factors take ids in this order.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Change {
        Removal[] remove;
        Factor[] addFirst;
        Factor[] addSecond;
        Factor[] addGuardians;
        Thresholds thresholds;
        address[] removeHooks;
        Hook[] addHooks;
    }

    /// Seconds that each way of recovery waits; 0 turns that way off.
    #[derive(Copy, Debug, Default, PartialEq, Eq)]
    struct RecoveryDelays {
        uint32 byFirst;
        uint32 bySecond;
        uint32 byGuardians;
    }

    /// A validator that an account starts with in its cache.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct CachedValidator {
        address provider;
        address validator;
    }

    /// A paymaster that an account starts by trusting.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct NamedPaymaster {
        address paymaster;
        /// 1 named, 2 sponsor.
        uint8 trust;
    }

    /// All that an account starts with. Every field enters its address.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Config {
        address entryPoint;
        Factor[] firstFactors;
        Factor[] secondFactors;
        Factor[] guardians;
        Thresholds thresholds;
        Hook[] hooks;
        RecoveryDelays recovery;
        CachedValidator[] validators;
        NamedPaymaster[] paymasters;
        uint128 feeCap;
    }

    /// A recovery, as EIP-712 data.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Proposal {
        /// The role that proposes it.
        uint8 role;
        Change change;
        uint32 nonce;
        uint64 deadline;
    }

    /// A veto, as EIP-712 data. The proposal's hash is its nonce: it can be pending only once.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Veto {
        bytes32 proposal;
        uint64 deadline;
    }

    /// A freeze, as EIP-712 data.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Freeze {
        uint32 nonce;
        uint64 deadline;
    }

    /// The end of a freeze, as EIP-712 data.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Unfreeze {
        Change change;
        /// Whether the account can be frozen again.
        bool rearm;
        uint32 nonce;
        uint64 deadline;
    }

    /// Recovery and freezing as they stand.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct RecoveryStatus {
        RecoveryDelays delays;
        /// The next proposal's nonce, by the role that proposes.
        uint32[3] nonces;
        /// Zero if none is pending.
        bytes32 proposal;
        uint8 proposedBy;
        uint64 readyAt;
        uint32 freezeNonce;
        bool canFreeze;
        /// The account is frozen until this second, if it lies ahead.
        uint64 thawsAt;
    }

    /// A call that a session key may make. The zero selector stands for empty calldata.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Permission {
        address target;
        bytes4 selector;
    }

    /// What a session key may spend of a token, or of ETH (zero), in each period since the grant.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Limit {
        address token;
        uint128 amount;
        /// Seconds; 0 for a limit that never renews.
        uint32 period;
    }

    /// A key that acts alone, within limits.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Session {
        /// A passkey or an ECDSA key, with a window that ends.
        Factor key;
        Permission[] permissions;
        Limit[] limits;
        /// In wei. Each operation takes from it the most that it could cost.
        uint128 feeBudget;
    }

    /// What a session key signs for an operation, as EIP-712 data.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct SessionOperation {
        uint32 id;
        bytes32 userOpHash;
    }

    /// Where to reach one authenticator, by ERC-6662.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct AuthenticationInfo {
        string[] relayURI;
        string schema;
    }

    /// A hook that an account has.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct HookInfo {
        address hook;
        /// When it can be uninstalled; 0 if that was not scheduled.
        uint64 removableAt;
    }

    /// Setting up a new account.
    interface IAccountSetup {
        event Initialized(address indexed entryPoint, uint8 storageVersion);

        /// The factory calls it in the transaction that creates the proxy. It runs once.
        function initialize(Config config) external;
    }

    /// Changing the policy. Only the account may, through an approved call. Each function that
    /// edits factors or hooks is a short way to say `changePolicy`.
    interface IAccountSettings {
        /// `keyHash` is keccak256 of a passkey's `x ‖ y`, or of any other factor's key.
        event FactorAdded(uint32 indexed id, bytes32 indexed keyHash, uint8 role, Factor factor);
        event FactorRemoved(uint32 indexed id, bytes32 indexed keyHash);
        event ThresholdsSet(Thresholds thresholds);
        event HookInstalled(address indexed hook);
        event HookUninstalled(address indexed hook);
        /// `removableAt` is 0 when the removal was cancelled.
        event HookRemovalScheduled(address indexed hook, uint64 removableAt);

        function changePolicy(Change change) external;
        function addOwnerPublicKey(bytes key) external;
        function addOwnerAddress(address owner) external;
        function addFirstFactor(Factor factor) external;
        function updateFirstFactor(uint32 id, bytes key, Factor factor) external;
        function removeFirstFactor(uint32 id, bytes key) external;
        function addSecondFactor(Factor factor) external;
        function updateSecondFactor(uint32 id, bytes key, Factor factor) external;
        function removeSecondFactor(uint32 id, bytes key) external;
        function setThresholds(Thresholds thresholds) external;
        function installHook(address hook, bytes initData) external;
        function scheduleHookRemoval(address hook) external;
        function cancelHookRemoval(address hook) external;
        /// A day after `scheduleHookRemoval`.
        function uninstallHook(address hook) external;
    }

    /// How the settings and recovery programs change the policy. No account answers these.
    interface IPolicyInternal {
        /// How a rehearsal ends when all went well.
        error Rehearsed();

        /// `waited` says that the change has served the lock on removing a hook.
        function applyChange(Change change, bool waited) external;
        /// Applies a recovery, has its new hooks check their signatures, and reverts.
        function rehearse(Change change, bytes32 digest, bytes[] hookSignatures) external;
    }

    /// How the recovery program checks signatures: each reverts unless they signed. No account
    /// answers these.
    interface IApprovalsInternal {
        function requirePolicy(bytes32 digest, bytes signature) external view;
        function requireFreezer(bytes32 digest, bytes signature) external view;
        /// Returns the validators among them that could be revoked.
        function requireProposers(uint8 role, bytes32 digest, bytes signature) external view returns (CachedValidator[]);
        function requireVetoers(uint8 role, bytes32 digest, bytes signature) external view;
        /// Returns the signatures of the `newHooks` hooks, which only a rehearsal can check.
        function requireCosigners(Factor[] newFactors, uint32 newHooks, bytes32 digest, bytes cosignatures) external view returns (bytes[]);
    }

    /// What an account says about itself.
    interface IAccountViews {
        function entryPoint() external view returns (address);
        /// The EntryPoint's nonce for key 0.
        function getNonce() external view returns (uint256);
        /// The key of the first factor with this id.
        function getOwnerAtIndex(uint256 index) external view returns (bytes);
        /// Every factor and guardian, in order of id.
        function getAuthFactors() external view returns (AuthFactorInfo[]);
        function getThresholds() external view returns (Thresholds);
        function getHooks() external view returns (HookInfo[]);
        function getRecoveryStatus() external view returns (RecoveryStatus);
        function nextFactorId() external view returns (uint32);
        function storageVersion() external view returns (uint8);
        function supportsExecutionMode(bytes32 mode) external view returns (bool);
        function eip712Domain() external view returns (bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions);
    }

    /// ERC-6662.
    interface IAccountMetadata {
        function getAuthenticationInfo() external view returns (AuthenticationInfo[]);
    }

    /// Setting what `IAccountMetadata` answers.
    interface IAccountMetadataSetter {
        event AuthenticationInfoSet(AuthenticationInfo[] info);

        error MetadataTooLarge(uint256 size, uint256 limit);

        function setAuthenticationInfo(AuthenticationInfo[] info) external;
    }

    /// Recovery and freezing. Anyone may submit the signed messages, also while the account is frozen.
    interface IAccountRecovery {
        event RecoveryDelaysSet(RecoveryDelays delays);
        /// `proposal` is the ABI-encoded `Proposal`, which `finishRecovery` takes.
        event RecoveryProposed(bytes32 indexed hash, uint8 role, uint64 readyAt, bytes proposal);
        /// It was vetoed, replaced, or overtaken by a change of the policy.
        event RecoveryCancelled(bytes32 indexed hash);
        event RecoveryFinished(bytes32 indexed hash);
        event Frozen(uint64 thawsAt);
        event Unfrozen();
        event FreezeRearmed();

        error RecoveryIsOff(uint8 role);
        /// The change touches more than this role may recover.
        error OutsideRecoverableRole(uint8 role);
        error GuardianProposalPending(bytes32 hash);
        error ProposalNotPending(bytes32 hash);
        /// The new factor or hook at this place in the change has not signed.
        error MissingCosignature(uint256 index);
        /// Hooks that would approve any message cannot propose or veto on their own.
        error HookAsksForNoKey();
        error FreezeAlreadyUsed();
        error NotFrozen();

        /// Only the account.
        function setRecoveryDelays(RecoveryDelays delays) external;
        /// `cosignatures` is a compact signature whose ids count the new factors, and new hooks, from 0.
        function proposeRecovery(Proposal proposal, bytes signature, bytes cosignatures) external;
        function vetoRecovery(Veto veto, bytes signature) external;
        function finishRecovery(Proposal proposal) external;
        function freeze(Freeze message, bytes signature) external;
        /// Also ends every session.
        function unfreeze(Unfreeze message, bytes signature) external;
        /// Only the account.
        function rearmFreeze() external;
    }

    /// Session keys. Only the account grants and revokes them.
    interface IAccountSessions {
        event SessionGranted(uint32 indexed id, Session session);
        event SessionRevoked(uint32 indexed id);
        /// Every session with a lower id has ended.
        event SessionsEnded(uint32 nextId);
        event SessionFeeDebited(uint32 indexed id, uint128 fee);
        event SessionSpent(uint32 indexed id, address indexed token, uint128 amount);

        error SessionNotFound(uint32 id);
        error NotASessionKey(uint8 kind);
        error TooManyEntries(uint256 count, uint256 limit);
        error DuplicateLimit(address token);
        error TransferWithoutLimit(address token);
        /// No session may make this call.
        error CallForbidden(address target, bytes4 selector);
        error CallNotPermitted(address target, bytes4 selector);
        error LimitExceeded(address token, uint256 amount, uint256 available);
        error FeeBudgetExceeded(uint256 fee, uint256 available);
        error BalanceUnreadable(address token);

        function grantSession(Session session) external returns (uint32 id);
        function revokeSession(uint32 id) external;
        function revokeAllSessions() external;
        /// `session.feeBudget` is what is left of it; `available` is what each limit allows now.
        function getSession(uint32 id) external view returns (Session session, uint128[] available);
        /// Every live session has an id from `first` up to, but not including, `next`.
        function getSessionRange() external view returns (uint32 first, uint32 next);
    }

    /// Moving to another release. Only the account may.
    interface IAccountUpgrades {
        event Upgraded(address indexed implementation);
        event UpgradeScheduled(address indexed implementation, bytes data, uint64 readyAt);
        event UpgradeCancelled();

        error ProgramInactive(address program);
        error NotARelease(address implementation);
        error StorageVersionRefused(address implementation, uint8 version);

        /// While a hook is installed, only a day after `scheduleUpgrade` with the same arguments.
        function upgradeToAndCall(address newImplementation, bytes data) external;
        function scheduleUpgrade(address newImplementation, bytes data) external;
        function cancelUpgrade() external;
        function getScheduledUpgrade() external view returns (address newImplementation, bytes32 dataHash, uint64 readyAt);
        function implementation() external view returns (address);
    }

    /// Creates accounts, and holds the stake that lets them deploy in their first operation.
    interface IAccountFactory {
        event AccountCreated(address indexed account);

        error CreationFailed(address expected);

        /// An owner is an address (20 or 32 bytes) or a passkey's key. Any one of them may approve.
        function createAccount(bytes[] owners, uint256 nonce) external returns (address);
        function getAddress(bytes[] owners, uint256 nonce) external view returns (address);
        function createConfiguredAccount(Config config, uint256 nonce) external returns (address);
        /// Refuses a configuration that cannot be created, short of trying its hooks' `Init`.
        function getConfiguredAddress(Config config, uint256 nonce) external view returns (address);
        /// The hot program that new accounts run.
        function implementation() external view returns (address);
        /// Controls the stake, and nothing else.
        function admin() external view returns (address);
        function addStake(address entryPoint, uint32 unstakeDelaySec) external payable;
        function unlockStake(address entryPoint) external;
        function withdrawStake(address entryPoint, address to) external;
    }
}
