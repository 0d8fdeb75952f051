// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.28;

import {IAuthProvider} from "IAuthProvider.sol";
import {IFactorValidator} from "IFactorValidator.sol";
import {PackedUserOperation} from "./PackedUserOperation.sol";

/// A scheme that the account knows nothing of: the key is two addresses, and both must sign.
contract PairValidator is IFactorValidator {
    function validateUserOp(bytes calldata key, bytes32 hash, bytes calldata proof) external pure returns (uint256) {
        if (key.length != 40 || proof.length != 130) return 1;
        bool first = signed(key[:20], hash, proof[:65]);
        bool second = signed(key[20:], hash, proof[65:]);
        return first && second ? 0 : 1;
    }

    function signed(bytes calldata key, bytes32 hash, bytes calldata proof) private pure returns (bool) {
        address signer = ecrecover(hash, uint8(proof[64]), bytes32(proof[:32]), bytes32(proof[32:64]));
        return signer != address(0) && signer == address(bytes20(key));
    }
}

/// Accepts anything, after reading the clock, which validation may not.
contract ClockValidator is IFactorValidator {
    function validateUserOp(bytes calldata, bytes32, bytes calldata) external view returns (uint256) {
        return block.timestamp > 0 ? 0 : 1;
    }
}

/// A provider, or a factor's validator, that says yes to everybody until it is given a fault. Each faulty answer is
/// as near to a yes as it can be.
contract Unreliable {
    enum Fault {
        None,
        Reverts,
        BurnsGas,
        Writes,
        Silent,
        Short,
        Long,
        Dirty
    }

    Fault private fault;
    uint256 private writes;

    function setFault(Fault next) external {
        fault = next;
    }

    fallback(bytes calldata input) external returns (bytes memory) {
        bytes32 yes = msg.sig == IAuthProvider.getValidator.selector ? bytes32(input[4:]) : bytes32(0);
        if (fault == Fault.Reverts) {
            assembly {
                mstore(0, yes)
                revert(0, 32)
            }
        }
        if (fault == Fault.BurnsGas) {
            assembly {
                invalid()
            }
        }
        if (fault == Fault.Writes) writes++;
        if (fault == Fault.Silent) return "";
        if (fault == Fault.Short) return abi.encodePacked(bytes31(yes));
        if (fault == Fault.Long) return abi.encode(yes, yes);
        if (fault == Fault.Dirty) return abi.encode(yes | bytes32(uint256(1) << 255));
        return abi.encode(yes);
    }
}

/// Pays for any operation, then reverts in `postOp`, which undoes the operation's execution.
contract UndoingPaymaster {
    function validatePaymasterUserOp(PackedUserOperation calldata, bytes32, uint256)
        external
        pure
        returns (bytes memory context, uint256 validationData)
    {
        return ("context", 0);
    }

    function postOp(uint8, bytes calldata, uint256, uint256) external pure {
        revert("undone");
    }
}

/// When called, calls its caller back with prepared data, and keeps the answer.
contract CallsBack {
    bytes private data;
    bytes public answer;

    function prepare(bytes calldata next) external {
        data = next;
    }

    function callBack() external {
        bytes memory once = data;
        delete data;
        if (once.length > 0) (, answer) = msg.sender.call(once);
    }
}

/// Carries on when its costly inner call fails, as a router that allows failures does.
contract Forgiving {
    event Worked();

    function attempt() external {
        try this.work() {} catch {}
    }

    function work() external {
        for (uint256 round; round < 8_000; round++) {}
        emit Worked();
    }
}
