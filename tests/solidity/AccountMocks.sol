// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.28;

import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {PackedUserOperation} from "./PackedUserOperation.sol";

/// A hook that approves everything, unless its flaw gets in the way.
contract FlawedHook {
    enum Flaw { None, RevertsInValidation, RevertsInDeInit, BurnsGasInDeInit }

    Flaw private immutable flaw;

    constructor(Flaw flaw_) {
        flaw = flaw_;
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x811e2a56;
    }

    function Init(bytes calldata) external {}

    function DeInit() external view {
        require(flaw != Flaw.RevertsInDeInit);
        if (flaw == Flaw.BurnsGasInDeInit) {
            assembly { invalid() }
        }
    }

    function preUserOpValidationHook(PackedUserOperation calldata, bytes32, uint256, bytes calldata)
        external
        view
        virtual
    {
        require(flaw != Flaw.RevertsInValidation);
    }

    function preIsValidSignatureHook(bytes32, bytes calldata) external view {
        require(flaw != Flaw.RevertsInValidation);
    }
}

/// Approves only when its signature is the hash of all that it is shown, bar the operation's signature.
contract WitnessHook is FlawedHook(FlawedHook.Flaw.None) {
    function preUserOpValidationHook(PackedUserOperation calldata op, bytes32 hash, uint256 missing, bytes calldata proof)
        external
        pure
        override
    {
        PackedUserOperation memory unsigned = op;
        unsigned.signature = "";
        require(bytes32(proof) == keccak256(abi.encode(unsigned, hash, missing)));
    }
}

/// The other side of an account's calls.
contract Counterparty {
    event Answered(bytes answer);

    error Declined(uint256 code);

    /// Calls its caller back, and logs the answer.
    function callBack(bytes calldata data) external {
        (bool success, bytes memory answer) = msg.sender.call(data);
        if (!success) {
            assembly { revert(add(answer, 32), mload(answer)) }
        }
        emit Answered(answer);
    }

    /// Passes its ETH on, with nothing but the stipend of 2,300 gas.
    function forward(address payable to) external payable {
        to.transfer(msg.value);
    }

    function decline(uint256 code) external pure {
        revert Declined(code);
    }

    /// Asks as ERC-165 says to: with 30,000 gas for each question.
    function detect(address target, bytes4 id) external view returns (bool) {
        return ERC165Checker.supportsInterface(target, id);
    }
}
