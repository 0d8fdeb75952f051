import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  // The SDK's source, so that the page never runs on a stale build of it.
  resolve: { alias: { "@stile/sdk": fileURLToPath(new URL("../sdk/src/index.ts", import.meta.url)) } },
  build: { target: "es2022", reportCompressedSize: false, chunkSizeWarningLimit: 1000 },
});
