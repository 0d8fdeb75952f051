// Compiles one file of this directory, from the repository's root, and prints as JSON the files that it read and the
// init code of its contracts.
import { existsSync, readFileSync } from "node:fs";
import solc from "solc";

const ROOTS = ["tests/solidity", "contracts/solidity", "node_modules"];
const [file] = process.argv.slice(2);
const sources = [];

function read(name) {
  const path = ROOTS.map((root) => `${root}/${name}`).find(existsSync);
  if (!path) return { error: `${name} is in none of ${ROOTS.join(", ")}` };
  sources.push(path);
  return { contents: readFileSync(path, "utf8") };
}

const input = {
  language: "Solidity",
  sources: { [file]: { content: readFileSync(`${ROOTS[0]}/${file}`, "utf8") } },
  settings: {
    evmVersion: "cancun",
    optimizer: { enabled: true },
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
