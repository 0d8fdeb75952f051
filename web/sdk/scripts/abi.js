import { readFileSync } from "node:fs";

const INTERFACES = {
  stileAccountAbi: "IStileAccount",
  stileFactoryAbi: "IAccountFactory",
  authProviderAbi: "IProviderRegistry",
  crypto2faHookAbi: "ICrypto2FAHook",
  passkeyValidatorAbi: "IPasskeyValidator",
};

export const ABI_MODULE = new URL("../src/generated/abi.ts", import.meta.url);

/** What the module should hold, given the contracts' ABI. */
export function renderAbiModule() {
  const constants = Object.entries(INTERFACES).map(([constant, name]) => {
    const json = readFileSync(new URL(`../../../contracts/abi/${name}.json`, import.meta.url), "utf8");
    /** @type {unknown[]} */
    const items = JSON.parse(json, (key, value) => (key === "internalType" ? undefined : value));
    const lines = items.map((item) => `  ${JSON.stringify(item)},\n`);
    return `/** The ABI of \`${name}\`. */\nexport const ${constant} = [\n${lines.join("")}] as const;\n`;
  });
  return ["// Written by `npm run generate` from contracts/abi. Do not edit.\n", ...constants].join("\n");
}
