import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import * as sdk from "../src/index.js";

type Names = { values: string[]; types: string[] };

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));
const released: Names = JSON.parse(readFileSync(path("../../../tests/released/v1/sdk-exports.json"), "utf8"));

test("the package still exports every value of its first release", () => {
  expect(released.values.filter((name) => !(name in sdk))).toEqual([]);
});

test("the package still exports every type of its first release", () => {
  // Only the package's own files are read, which is much quicker than reading viem's too.
  const options = { module: ts.ModuleKind.NodeNext, noResolve: true, noLib: true, types: [] };
  const program = ts.createProgram(ts.sys.readDirectory(path("../src")), options);
  const checker = program.getTypeChecker();
  const index = checker.getSymbolAtLocation(program.getSourceFile(path("../src/index.ts")) as ts.Node) as ts.Symbol;
  const exported = checker.getExportsOfModule(index).map(({ name }) => name);

  expect(released.types.filter((name) => !exported.includes(name))).toEqual([]);
});
