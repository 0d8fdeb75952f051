// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity 0.8.30;

import {Account} from "@openzeppelin/contracts/account/Account.sol";
import {ERC7821} from "@openzeppelin/contracts/account/extensions/draft-ERC7821.sol";
import {ERC4337Utils} from "@openzeppelin/contracts/account/utils/ERC4337Utils.sol";
import {IEntryPoint} from "@openzeppelin/contracts/interfaces/IERC4337.sol";
import {ERC1967Clones} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Clones.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";
import {AbstractSigner} from "@openzeppelin/contracts/utils/cryptography/signers/AbstractSigner.sol";
import {SignerP256} from "@openzeppelin/contracts/utils/cryptography/signers/SignerP256.sol";
import {SignerWebAuthn} from "@openzeppelin/contracts/utils/cryptography/signers/SignerWebAuthn.sol";

// What scripts/gas measures as OpenZeppelin: the least that makes an account of its parts. Not for real funds.

contract OneFactor is Account, ERC7821, SignerWebAuthn {
    error AlreadySetUp();

    address internal second;

    /// The implementation needs some key on the curve. It holds nothing.
    constructor() SignerP256(bytes32(P256.GX), bytes32(P256.GY)) {}

    function setUp(bytes32 x, bytes32 y, address second_) external {
        (bytes32 present,) = signer();
        if (present != 0) revert AlreadySetUp();
        _setSigner(x, y);
        if (second_ != address(0)) second = second_;
    }

    function entryPoint() public pure override returns (IEntryPoint) {
        return ERC4337Utils.ENTRYPOINT_V07;
    }

    function _erc7821AuthorizedExecutor(address caller, bytes32, bytes calldata) internal view override returns (bool) {
        return caller == address(entryPoint()) || caller == address(this);
    }

    function _rawSignatureValidation(bytes32 hash, bytes calldata signature)
        internal
        view
        virtual
        override(AbstractSigner, SignerWebAuthn)
        returns (bool)
    {
        return super._rawSignatureValidation(hash, signature);
    }
}

contract TwoFactors is OneFactor {
    /// `r ‖ vs` of ERC-2098, then the assertion.
    function _rawSignatureValidation(bytes32 hash, bytes calldata signature) internal view override returns (bool) {
        bytes32 digest = MessageHashUtils.toEthSignedMessageHash(hash);
        address recovered = ECDSA.recover(digest, bytes32(signature[:32]), bytes32(signature[32:64]));
        return super._rawSignatureValidation(hash, signature[64:]) && recovered == second;
    }
}

contract Factory {
    address internal immutable implementation;

    constructor(address implementation_) {
        implementation = implementation_;
    }

    function createAccount(bytes32 x, bytes32 y, address second) external returns (address account) {
        account = ERC1967Clones.cloneDeterministic(implementation, keccak256(abi.encode(x, y, second)));
        OneFactor(payable(account)).setUp(x, y, second);
    }
}
