//! Validating and running calls: the hot program, its helpers, and the hooks and validators that
//! they ask.

abi! {
    /// An operation as EntryPoint 0.7 and 0.8 pass it.
    #[derive(Debug, Default, PartialEq, Eq)]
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

    /// One call that the account makes.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Call {
        address target;
        uint256 value;
        bytes data;
    }

    /// What `executeSigned` has signed, as EIP-712 data.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Batch {
        Call[] calls;
        uint256 nonce;
        uint64 deadline;
    }

    /// What the hot program answers itself.
    interface IAccountCore {
        function validateUserOp(PackedUserOperation userOp, bytes32 userOpHash, uint256 missingAccountFunds) external returns (uint256 validationData);
        function execute(address target, uint256 value, bytes data) external payable;
        function executeBatch(Call[] calls) external payable;
        function onERC721Received(address operator, address from, uint256 tokenId, bytes data) external view returns (bytes4);
        function onERC1155Received(address operator, address from, uint256 id, uint256 value, bytes data) external view returns (bytes4);
        function onERC1155BatchReceived(address operator, address from, uint256[] ids, uint256[] values, bytes data) external view returns (bytes4);
        function supportsInterface(bytes4 interfaceId) external view returns (bool);
    }

    /// Batches by ERC-7821.
    interface IERC7821 {
        function execute(bytes32 mode, bytes executionData) external payable;

        error UnsupportedExecutionMode(bytes32 mode);
    }

    /// What an upgrade asks of the release that it moves to.
    interface IRelease {
        /// The other programs that an account of this release runs.
        function programs() external view returns (address[]);
        function acceptsStorageVersion(uint8 version) external view returns (bool);
    }

    /// The calls that go to one program or another by who signed: the policy or a session key.
    interface IOperations {
        /// Re-checks the operation's signers, then runs what follows the selector in its calldata.
        function executeUserOp(PackedUserOperation userOp, bytes32 userOpHash) external;
        /// Reverts with the reason if validation would refuse `signature` over an operation's hash.
        function checkSignature(bytes32 hash, bytes signature) external view;
    }

    /// Approvals that arrive without the EntryPoint.
    interface IAccountMessages {
        event BatchRelayed(uint256 indexed nonce, address relayer);

        /// ERC-1271, with ERC-7739 nesting.
        function isValidSignature(bytes32 hash, bytes signature) external view returns (bytes4);
        /// Runs a batch that the policy signed. Anyone may submit it.
        function executeSigned(Call[] calls, uint256 nonce, uint64 deadline, bytes signature) external;
        function getRelayNonce() external view returns (uint256);
    }

    /// What an account asks of a hook: it approves by not reverting.
    interface IHook {
        function Init(bytes data) external;
        function DeInit() external;
        function preUserOpValidationHook(PackedUserOperation userOp, bytes32 userOpHash, uint256 missingAccountFunds, bytes hookSignature) external view;
        function preIsValidSignatureHook(bytes32 hash, bytes hookSignature) external view;
        function supportsInterface(bytes4 interfaceId) external pure returns (bool);
    }

    /// What the 2FA hook adds to `IHook`. Each function acts on the caller's own record.
    interface ICrypto2FAHook {
        event Initialized2FA(address indexed account, address indexed key);
        event Removed2FA(address indexed account);
        event Change2FAInitiated(address indexed account, address indexed key, uint256 effectiveTime);
        event Change2FAApplied(address indexed account, address indexed key);
        event Change2FACancelled(address indexed account);

        error ZeroAddress();
        error InitDataTooShort(uint256 length);

        function initiateChange2FA(address new2FA) external;
        function applyChange2FA() external;
        function cancelChange2FA() external;
        function user2FA(address account) external view returns (bool initialized, address wallet2FAAddr, address pending2FAAddr, uint256 effectiveTime);
        function TIME_LOCK_DURATION() external view returns (uint256);
    }

    /// What an account asks of a contract factor.
    interface IFactorValidator {
        /// 0 if `signatureData` approves `messageHash` for the key, 1 if not.
        function validateUserOp(bytes publicKey, bytes32 messageHash, bytes signatureData) external view returns (uint256);
    }

    /// What the passkey validator adds to `IFactorValidator`.
    interface IPasskeyValidator {
        /// Reverts with the check that the assertion fails.
        function verify(bytes publicKey, bytes challenge, bytes signatureData, bool requireUserVerification) external view;
    }

    /// Takes `hash ‖ r ‖ s ‖ x ‖ y` with no selector, and answers as the P-256 precompile does.
    interface IP256Verifier {
        fallback() external;
    }
}
