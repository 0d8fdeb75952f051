import { beforeEach } from "vitest";
import { openBrowser } from "./keys.js";

// Each test starts with a browser that holds no passkey.
beforeEach(() => void openBrowser());
