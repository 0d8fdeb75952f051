import type { AddressInfo } from "node:net";
import type { Deployment } from "@stile/sdk";
import start from "../../sdk/test/support/servers.js";

export { connect } from "../../sdk/test/support/dev-chain.js";

export async function startServers() {
  const provided = {} as { rpcUrl: string; bundler: AddressInfo; deployment: Deployment };
  const stop = await start({
    provide: (key: string, value: unknown) => Object.assign(provided, { [key]: value }),
  } as never);
  return { ...provided, stop };
}
