import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import ts from "typescript";
import { type Address, parseEther } from "viem";
import { expect, inject, onTestFinished, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { balanceOf, bundlerUrl, deployment, node } from "./support/world.js";

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));
const read = (relative: string) => readFileSync(path(relative), "utf8");
/** Without npm's own variables, which would point the inner npm back at this workspace. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("npm_")));

async function run(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

test("the tarball, installed in an empty project, has its licences, type-checks and runs the README's example", async () => {
  const project = mkdtempSync(join(tmpdir(), "stile-sdk-"));
  onTestFinished(() => rmSync(project, { recursive: true }));
  const write = (name: string, text: string) => writeFileSync(join(project, name), text);
  write("package.json", '{ "type": "module" }');

  await run(path(".."), "npm", "pack", "--pack-destination", project);
  // What the package declares is linked from this workspace, so that the test needs no registry.
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const links = declared.flatMap(
    (name) => [`../node_modules/${name}`, `../../node_modules/${name}`].map(path).find(existsSync) ?? [],
  );
  const flags = ["--offline", "--ignore-scripts", "--no-audit", "--no-bin-links", "--install-links=false"];
  await run(project, "npm", "install", ...flags, `./stile-sdk-${manifest.version}.tgz`, ...links);
  for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
    expect(readFileSync(join(project, "node_modules/@stile/sdk", licence), "utf8")).toBe(read(`../../../${licence}`));
  }

  const [, example = ""] = /```ts\n(.*?)```/s.exec(read("../README.md")) ?? [];
  write(
    "example.ts",
    example.replace("http://127.0.0.1:8547", inject("rpcUrl")).replace("http://127.0.0.1:4337", bundlerUrl),
  );
  write("deployment.json", JSON.stringify(deployment));
  const options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--resolveJsonModule", "--outDir", "out"];
  await run(project, process.execPath, path("../../node_modules/typescript/bin/tsc"), ...options, "example.ts");

  const install = "new Browser().install((name, value) => Object.defineProperty(globalThis, name, { value }));";
  write("browser.js", ts.transpile(read("support/authenticator.ts") + install, { target: ts.ScriptTarget.ES2022 }));
  const output = await run(project, process.execPath, "--import", "./browser.js", "out/example.js");

  expect(output).toMatch(/^0x\w{40} paid 0.25 ETH\n$/);
  expect(await node.getCode({ address: output.slice(0, 42) as Address })).toBeDefined();
  expect(await balanceOf("0x000000000000000000000000000000000000ada1")).toBe(parseEther("0.25"));
});
