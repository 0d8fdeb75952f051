// Compiles one file of this directory, from the repository's root, and prints as JSON the files that it read and the
// init code of its contracts.
import { existsSync, readFileSync } from "node:fs";

const ROOTS = ["tests/solidity", "contracts/solidity", "node_modules"];
const [file] = process.argv.slice(2);
const content = readFileSync(`${ROOTS[0]}/${file}`, "utf8");
const sources = [];

// The accounts that scripts/gas compares Stile with have a compiler of their own, set for the least gas.
const isPeer = file.endsWith("Peer.sol");
const { default: solc } = await import(isPeer ? "solc-peers" : "solc");
const optimisation = isPeer
  ? { viaIR: true, optimizer: { enabled: true, runs: 1_000_000 } }
  : { viaIR: content.includes("@custom:via-ir"), optimizer: { enabled: true } };

function read(name) {
  const path = ROOTS.map((root) => `${root}/${name}`).find(existsSync);
  if (!path) return { error: `${name} is in none of ${ROOTS.join(", ")}` };
  sources.push(path);
  return { contents: readFileSync(path, "utf8") };
}

const input = {
  language: "Solidity",
  sources: { [file]: { content } },
  settings: {
    evmVersion: "cancun",
    ...optimisation,
    outputSelection: { [file]: { "*": ["evm.bytecode.object"] } },
  },
};
sources.push(`${ROOTS[0]}/${file}`);
const output = JSON.parse(solc.compile(JSON.stringify(input), { import: read }));

const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
if (errors.length > 0) {
  console.error(errors.map(({ formattedMessage }) => formattedMessage).join("\n"));
  process.exitCode = 1;
} else {
  const contracts = Object.entries(output.contracts[file]).map(([name, { evm }]) => [name, evm.bytecode.object]);
  console.log(JSON.stringify({ sources, contracts: Object.fromEntries(contracts) }));
}
