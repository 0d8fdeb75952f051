// Fails unless every package that can end up in what Stile ships has a permissive licence.
// Reads `package|licence` lines for the crates, and the lock file of web/.
import { readFileSync } from "node:fs";
import satisfies from "spdx-satisfies";

const ALLOWED = [
  "0BSD",
  "Apache-2.0",
  "Apache-2.0 WITH LLVM-exception",
  "BSD-2-Clause",
  "BSD-3-Clause",
  "CC0-1.0",
  "CDLA-Permissive-2.0",
  "ISC",
  "MIT",
  "Unicode-3.0",
  "Zlib",
];

/** @type {(licence?: string) => boolean} */
function isAllowed(licence = "") {
  try {
    // Older crates write a slash for OR.
    return satisfies(licence.replace(/\s*\/\s*/g, " OR "), ALLOWED);
  } catch {
    return false;
  }
}

const crates = readFileSync(0, "utf8").split("\n").filter(Boolean);
const modules = Object.entries(JSON.parse(readFileSync("web/package-lock.json", "utf8")).packages)
  .filter(([, { dev, link }]) => !dev && !link)
  .map(([path, { license }]) => `web/${path}|${license}`);
const packages = [...new Set([...crates, ...modules])].map((line) => line.split("|"));

for (const [name, licence] of packages.filter(([, licence]) => !isAllowed(licence))) {
  console.error(`error: ${name} has the licence "${licence}", which scripts/lib/licences.mjs does not allow`);
  process.exitCode = 1;
}
console.log(`Checked the licences of ${packages.length} packages`);
