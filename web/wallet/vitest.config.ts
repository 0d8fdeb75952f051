import { defineConfig, mergeConfig } from "vitest/config";
import page from "./vite.config.js";

const TEN_MINUTES = 600_000;

export default mergeConfig(
  page,
  defineConfig({
    test: {
      include: ["test/*.test.ts"],
      fileParallelism: false,
      // The browser's tests are the steps of one story, so those after a failure would only wait.
      bail: 1,
      testTimeout: TEN_MINUTES,
      hookTimeout: TEN_MINUTES,
      expect: { poll: { timeout: 120_000, interval: 100 } },
    },
  }),
);
