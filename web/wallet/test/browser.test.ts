// The stories share one `scripts/wallet` and one browser, which are dear to start. Each but the last begins with an empty
// browser, so `-t` can pick one. Within a story, each test goes on where the one before it stopped.

import { describe } from "vitest";
import "./support/scene.js";

describe("passkeys, on a page without services", async () => {
  await import("./stories/passkeys.js");
  await import("./stories/other-keys.js");
});
describe("email", async () => void (await import("./stories/email.js")));
describe("TOTP", async () => void (await import("./stories/totp.js")));
describe("apps", async () => void (await import("./stories/apps.js")));
describe("the server", async () => void (await import("./stories/server.js")));
