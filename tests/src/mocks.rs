//! The Solidity mocks that many tests use.

use alloy_primitives::Address;
use stile_client::{
    Transaction,
    account::{EntryPoint, Paymaster, entry_point::IEntryPoint::depositToCall},
};

use crate::{ETHER, World};

alloy_sol_types::sol! {
    /// OpenZeppelin's ERC-20, which anyone can mint.
    #[allow(missing_docs, reason = "the ERC describes each item")]
    interface IMockERC20 {
        function mint(address to, uint256 amount) external;
        function balanceOf(address holder) external view returns (uint256);
        function allowance(address holder, address spender) external view returns (uint256);
        function transfer(address to, uint256 amount) external returns (bool);
        function transferFrom(address from, address to, uint256 amount) external returns (bool);
        function approve(address spender, uint256 amount) external returns (bool);
    }

    /// OpenZeppelin's ERC-721, which anyone can mint. Minting asks the receiver.
    #[allow(missing_docs, reason = "the ERC describes each item")]
    interface IMockERC721 {
        function mint(address to, uint256 id) external;
        function ownerOf(uint256 id) external view returns (address);
        function safeTransferFrom(address from, address to, uint256 id) external;
    }

    /// OpenZeppelin's ERC-1155, which anyone can mint. Minting asks the receiver.
    #[allow(missing_docs, reason = "the ERC describes each item")]
    interface IMockERC1155 {
        function mint(address to, uint256 id, uint256 amount) external;
        function mintBatch(address to, uint256[] ids, uint256[] amounts) external;
        function balanceOf(address holder, uint256 id) external view returns (uint256);
        function safeTransferFrom(address from, address to, uint256 id, uint256 amount, bytes data) external;
    }
}

impl World {
    /// A paymaster that pays for anything, with one ETH at each EntryPoint.
    pub async fn paymaster(&self) -> Paymaster {
        let address =
            self.deploy_solidity("AcceptAllPaymaster.sol", "AcceptAllPaymaster", ()).await;
        self.fund_deposits(address).await;
        Paymaster::new(address)
    }

    /// Deposits one ETH for `account` at each EntryPoint.
    pub async fn fund_deposits(&self, account: Address) {
        for entry_point in EntryPoint::ALL {
            let deposit = Transaction::call(entry_point.address(), &depositToCall { account });
            self.submit(deposit.value(ETHER)).await;
        }
    }

    /// A new [`IMockERC20`].
    pub async fn erc20(&self) -> Address {
        self.deploy_solidity("Tokens.sol", "MockERC20", ()).await
    }

    /// A new [`IMockERC721`].
    pub async fn erc721(&self) -> Address {
        self.deploy_solidity("Tokens.sol", "MockERC721", ()).await
    }

    /// A new [`IMockERC1155`].
    pub async fn erc1155(&self) -> Address {
        self.deploy_solidity("Tokens.sol", "MockERC1155", ()).await
    }
}
