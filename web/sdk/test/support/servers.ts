// Starts a devnet, deploys to it and starts Alto, once for all the tests.

import type { TestProject } from "vitest/node";
import { type Servers, startServers } from "../../../dev/servers.js";

declare module "vitest" {
  interface ProvidedContext extends Servers {}
}

export default async function start({ provide }: TestProject) {
  const { rpcUrl, deployment, bundler, stop } = await startServers();
  provide("rpcUrl", rpcUrl);
  provide("deployment", deployment);
  provide("bundler", bundler);
  return stop;
}
