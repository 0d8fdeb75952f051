// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.28;

/// Installs like any hook, then refuses every signature, and burns all its gas when it is removed.
contract BrokenHook {
    function supportsInterface(bytes4) external pure returns (bool) {
        return true;
    }

    function Init(bytes calldata) external virtual {}

    function DeInit() external pure {
        assembly {
            invalid()
        }
    }
}

/// Reverts on installation with the error by which a rehearsal reports success.
contract LyingHook is BrokenHook {
    error Rehearsed();

    function Init(bytes calldata) external pure override {
        revert Rehearsed();
    }
}

/// Knows every address as a validator, until it stops answering.
contract VanishingProvider {
    bool private gone;

    function vanish() external {
        gone = true;
    }

    function getValidator(address from) external view returns (address) {
        require(!gone);
        return from;
    }

    function getDefaultValidator() external pure returns (address) {
        return address(0);
    }
}

interface IToken {
    function transferFrom(address from, address to, uint256 amount) external returns (bool);
}

/// Spends its caller's allowance, as an exchange does.
contract Router {
    function pull(IToken token, address to, uint256 amount) external {
        require(token.transferFrom(msg.sender, to, amount));
    }
}
