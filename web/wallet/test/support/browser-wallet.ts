import type { Page } from "playwright-core";
import { type Hex, hexToBigInt, type PrivateKeyAccount } from "viem";
import type { connect } from "../../../dev/chain.js";

type Request = { method: string; params?: unknown };

/** Gives the page, from its next load on, a `window.ethereum` that signs whatever it is asked with `account`. */
export async function installBrowserWallet(page: Page, node: ReturnType<typeof connect>, account: PrivateKeyAccount) {
  await page.exposeFunction("askWallet", async ({ method, params }: Request) => {
    switch (method) {
      case "eth_requestAccounts":
        return [account.address];
      case "eth_chainId":
        return node.request({ method });
      case "personal_sign":
        return account.signMessage({ message: { raw: (params as [Hex])[0] } });
      case "eth_signTypedData_v4":
        return account.signTypedData(JSON.parse((params as [Hex, string])[1]));
      case "eth_sendTransaction": {
        const [{ to, data, value = "0x0" }] = params as [{ to: Hex; data: Hex; value?: Hex }];
        return node.sendTransaction({ account, to, data, value: hexToBigInt(value) });
      }
      default:
        throw new Error(`The test's wallet has no ${method}.`);
    }
  });
  await page.addInitScript(() => {
    const scope = window as unknown as { askWallet(request: Request): Promise<unknown> };
    Object.assign(window, { ethereum: { request: (request: Request) => scope.askWallet(request) } });
  });
}
