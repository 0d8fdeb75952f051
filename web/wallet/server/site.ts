import { writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Connect, preview } from "vite";
import { temporaryFolder } from "../../dev/processes.js";

type Hosting = {
  port: number;
  config: object;
  /** The page reaches each of these JSON-RPC servers at a path of its own origin. */
  proxies: Record<string, string>;
  /** The only other servers that it may talk to. */
  services: readonly string[];
  handlers?: Record<string, Connect.SimpleHandleFunction>;
};

/** Builds the page in `root`, and gives the function that serves it on loopback. */
export async function buildSite(root: URL) {
  const outDir = temporaryFolder();
  const project = {
    root: fileURLToPath(root),
    configFile: fileURLToPath(new URL("../vite.config.ts", import.meta.url)),
    logLevel: "error",
    build: { outDir },
  } as const;
  await build(project);

  return async ({ port, config, proxies, services, handlers = {} }: Hosting): Promise<string> => {
    writeFileSync(join(outDir, "config.json"), JSON.stringify(config));
    const policy = policyFor(services);
    const configurePreviewServer = ({ middlewares }: { middlewares: Connect.Server }) => {
      middlewares.use((_, response, next) => {
        response.setHeader("content-security-policy", policy);
        next();
      });
      for (const [path, handler] of Object.entries(handlers)) middlewares.use(path, handler);
    };
    const proxy = Object.entries(proxies).map(([path, target]) => [path, { target, rewrite: () => "/" }]);
    const { httpServer } = await preview({
      ...project,
      plugins: [{ name: "handlers", configurePreviewServer }],
      // By default any other page on localhost could read this one's answers.
      preview: { host: "127.0.0.1", port, strictPort: true, cors: false, proxy: Object.fromEntries(proxy) },
    });
    // By name, because a passkey cannot belong to an IP address.
    return `http://localhost:${(httpServer.address() as AddressInfo).port}`;
  };
}

/** The page runs no code but its own, and cannot be framed or given HTML as a string. */
function policyFor(services: readonly string[]): string {
  return [
    "default-src 'self'",
    ["connect-src 'self'", ...services].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
}
