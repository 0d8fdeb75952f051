//! Auth providers, and the account's cache of their validators.

abi! {
    /// What a validator signs, as EIP-712 data under the account's domain.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct Voucher {
        address provider;
        bytes32 name;
        bytes32 hash;
        uint64 expiry;
    }

    /// A provider's first settings.
    #[derive(Debug, Default, PartialEq, Eq)]
    struct ProviderConfig {
        address admin;
        /// Can never be revoked; zero for none.
        address defaultValidator;
        address[] validators;
        string metadata;
    }

    /// All that an account relies on in a provider.
    interface IAuthProvider {
        /// `from` if it is a validator, otherwise one that is, or zero.
        function getValidator(address from) external view returns (address);
        function getDefaultValidator() external view returns (address);
        function getMetadata() external view returns (string);
    }

    /// How a provider's admin keeps its list.
    interface IProviderRegistry {
        event DefaultValidatorSet(address indexed validator);
        event ValidatorAdded(address indexed validator);
        event ValidatorRemoved(address indexed validator);
        event MetadataSet(string metadata);
        event AdminTransferStarted(address indexed admin, address indexed pendingAdmin);
        event AdminTransferred(address indexed previousAdmin, address indexed admin);

        error ZeroAddress();
        error AlreadyAValidator(address validator);
        error NotAValidator(address validator);
        error DefaultValidatorIsFixed(address validator);
        error MetadataTooLarge(uint256 size, uint256 limit);

        function initialize(ProviderConfig config) external;
        function addValidator(address validator) external;
        function removeValidator(address validator) external;
        /// The validators that can be revoked: the default one is not among them.
        function getValidators() external view returns (address[]);
        function setMetadata(string metadata) external;
        function admin() external view returns (address);
        function pendingAdmin() external view returns (address);
        /// Offers the role; zero withdraws the offer.
        function transferAdmin(address newAdmin) external;
        function acceptAdmin() external;
    }

    /// Creating providers. The account factory answers this too.
    interface IProviderFactory {
        event AuthProviderCreated(address indexed provider, address indexed admin);

        function createAuthProvider(ProviderConfig config, uint256 nonce) external returns (address);
        function getAuthProviderAddress(ProviderConfig config, uint256 nonce) external view returns (address);
    }

    /// The account's validator cache, and what limits the harm of a stale entry.
    interface IAccountProviders {
        event ValidatorCached(address indexed provider, address indexed validator);
        event ValidatorEvicted(address indexed provider, address indexed validator);
        event ValidatorMarked(address indexed provider, address indexed validator, bool inFlight);
        /// The operation's call did not run, though EntryPoint reports success.
        event OperationStopped(bytes32 indexed userOpHash);
        event PaymasterSet(address indexed paymaster, uint8 trust);
        event FeeCapSet(uint128 feeCap);

        error NotAProviderFactor(uint256 id);
        error FeeAboveCap(uint256 fee, uint256 feeCap);

        /// Brings the cache in line with the provider: 0 default, 1 kept, 2 cached, 3 evicted.
        function setValidator(address signer, uint96 factorId) external returns (uint256);
        function isCachedValidator(address provider, address validator) external view returns (bool);
        /// Whether validation refuses this validator until `setValidator` is called.
        function isValidatorInFlight(address provider, address validator) external view returns (bool);
        function countCachedValidators(address provider) external view returns (uint256);
        /// Trust is 0 none, 1 named, 2 sponsor.
        function setPaymaster(address paymaster, uint8 trust) external;
        function getPaymasterTrust(address paymaster) external view returns (uint8);
        /// The most that an operation signed by a cached validator may cost, in wei; 0 for the default.
        function setFeeCap(uint128 feeCap) external;
        function getFeeCap() external view returns (uint128);
    }
}
