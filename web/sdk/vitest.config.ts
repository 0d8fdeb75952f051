import { defineConfig } from "vitest/config";

const TEN_MINUTES = 600_000;

export default defineConfig({
  test: {
    include: ["test/*.test.ts"],
    globalSetup: "test/support/servers.ts",
    setupFiles: "test/support/setup.ts",
    // The files share one chain, its clock and its funded key. One worker also loads viem only once.
    fileParallelism: false,
    isolate: false,
    testTimeout: TEN_MINUTES,
    hookTimeout: TEN_MINUTES,
    unstubGlobals: true,
  },
});
