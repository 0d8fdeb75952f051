// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity 0.8.30;

import {ERC4337} from "solady/src/accounts/ERC4337.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {WebAuthn} from "solady/src/utils/WebAuthn.sol";

// What scripts/gas measures as Solady: the least that gives its account a passkey. Not for real funds.

contract OneFactor is ERC4337 {
    bytes32 internal x;
    bytes32 internal y;
    address internal second;

    function setUp(bytes32 x_, bytes32 y_, address second_) external {
        if (x != 0) revert AlreadyInitialized();
        (x, y) = (x_, y_);
        if (second_ != address(0)) second = second_;
    }

    /// An owner could call `execute` without the passkey, and would cost a slot.
    function initialize(address) public payable override {
        revert Unauthorized();
    }

    function _validateSignature(PackedUserOperation calldata op, bytes32 hash) internal override returns (uint256) {
        return _isApproved(hash, op.signature) ? 0 : 1;
    }

    function _isApproved(bytes32 hash, bytes calldata signature) internal view virtual returns (bool) {
        return WebAuthn.verify(abi.encode(hash), true, WebAuthn.tryDecodeAuthCompactCalldata(signature), x, y);
    }

    function _domainNameAndVersion() internal pure override returns (string memory, string memory) {
        return ("Solady", "1");
    }
}

contract TwoFactors is OneFactor {
    /// `r ‖ vs` of ERC-2098, then the assertion.
    function _isApproved(bytes32 hash, bytes calldata signature) internal view override returns (bool) {
        address signer = ECDSA.recoverCalldata(ECDSA.toEthSignedMessageHash(hash), signature[:64]);
        return super._isApproved(hash, signature[64:]) && signer == second;
    }
}

contract Factory {
    address internal immutable implementation;

    constructor(address implementation_) {
        implementation = implementation_;
    }

    function createAccount(bytes32 x, bytes32 y, address second) external returns (address) {
        (bool exists, address account) =
            LibClone.createDeterministicERC1967(implementation, keccak256(abi.encode(x, y, second)));
        if (!exists) OneFactor(payable(account)).setUp(x, y, second);
        return account;
    }
}
