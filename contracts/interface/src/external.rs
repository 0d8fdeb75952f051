//! The little that the programs call in other people's contracts.

alloy_sol_types::sol! {
    /// Both EntryPoints.
    interface IEntryPointLedger {
        function getNonce(address sender, uint192 key) external view returns (uint256);
        function addStake(uint32 unstakeDelaySec) external payable;
        function unlockStake() external;
        function withdrawStake(address to) external;
    }

    /// The ArbWasm precompile.
    interface IProgramStatus {
        /// Reverts unless the program can run.
        function programVersion(address program) external view returns (uint16);
    }

    /// A token that a session limits.
    interface ITokenBalance {
        function balanceOf(address holder) external view returns (uint256);
    }
}
