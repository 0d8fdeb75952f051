import solc from "solc";
import { type Address, getAddress, type Hex, parseAbi } from "viem";
import type { connect } from "../../../dev/chain.js";

const SOURCE = `
contract Token {
    event Transfer(address indexed from, address indexed to, uint256 value);

    string public name;
    string public symbol;
    uint8 public constant decimals = 6;
    mapping(address => uint256) public balanceOf;

    constructor(string memory name_, string memory symbol_, address holder) {
        (name, symbol, balanceOf[holder]) = (name_, symbol_, 100e6);
        emit Transfer(msg.sender, holder, 100e6);
    }

    function transfer(address to, uint256 value) external returns (bool) {
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
        return true;
    }
}`;

/** A token of 6 decimals, 100 of which go to `holder`. */
export async function deployToken(node: ReturnType<typeof connect>, name: string, symbol: string, holder: Address) {
  const settings = { outputSelection: { "*": { Token: ["evm.bytecode.object"] } } };
  const output = JSON.parse(
    solc.compile(JSON.stringify({ language: "Solidity", sources: { token: { content: SOURCE } }, settings })),
  );
  const bytecode: Hex = `0x${output.contracts.token.Token.evm.bytecode.object}`;
  const abi = parseAbi(["constructor(string, string, address)"]);
  const hash = await node.deployContract({ abi, bytecode, args: [name, symbol, holder] });
  return getAddress((await node.waitForTransactionReceipt({ hash })).contractAddress ?? "");
}
