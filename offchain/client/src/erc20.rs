//! The ERC-20 functions that the client calls and describes.

use alloy_sol_types::sol;

sol! {
    /// What a client needs of a token.
    #[allow(missing_docs, reason = "ERC-20 describes each item")]
    interface IERC20 {
        function decimals() external view returns (uint8);
        function balanceOf(address holder) external view returns (uint256);
        function transfer(address to, uint256 amount) external returns (bool);
        function approve(address spender, uint256 amount) external returns (bool);
    }
}
