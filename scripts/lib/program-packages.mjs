// Reads `cargo metadata`, and prints a --package flag for each crate that has a Stylus.toml.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

for (const { name, manifest_path } of JSON.parse(readFileSync(0)).packages) {
  if (existsSync(join(dirname(manifest_path), "Stylus.toml"))) console.log(`--package=${name}`);
}
