import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ABI_MODULE, renderAbiModule } from "../scripts/abi.js";

test("the generated types are those of the contracts' ABI", () => {
  expect(readFileSync(ABI_MODULE, "utf8") === renderAbiModule(), "run `npm run generate` in web/sdk").toBe(true);
});
