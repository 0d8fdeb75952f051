// The running wallet, a browser on it, and the steps that several tests take.

import { authProviderAbi, type Role, stileAccountAbi } from "@stile/sdk";
import { type Address, getAddress, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeEach, expect, onTestFailed } from "vitest";
import { connect } from "../../../dev/chain.js";
import type { Config } from "../../src/chain/config.js";
import { inspect, launchBrowser, openPage } from "./browser.js";
import { Devices } from "./devices.js";
import { startWallet } from "./server.js";
import { userOf } from "./user.js";

export const MARKUP = "<img src=x onerror=alert(1)>";

export const browser = await launchBrowser();
afterAll(() => browser.close());
export const page = await openPage(browser);
export const server = await startWallet();
afterAll(() => void server.interrupt());
export const node = connect(server.urls.Node);
export const config: Config = await (await fetch(`${server.urls.Wallet}/config.json`)).json();
export const provider = config.codes?.provider ?? expect.unreachable();
export const [validator = expect.unreachable()] = await node.readContract({
  address: provider,
  abi: authProviderAbi,
  functionName: "getValidators",
});
export const devices = await Devices.attach(page);
const { press, see, choose, follow, fill, terms, approve } = userOf(page);
export const pageErrors: Error[] = [];
page.on("pageerror", (error) => pageErrors.push(error));
beforeEach(() => onTestFailed(async () => console.error(await page.locator("body").innerText())));

let address: Address;

/** Reads the address off the Receive screen, which must be open. */
export async function noteAddress() {
  address = await shownAddress();
  return address;
}

/** Funds the open account from the faucet, and notes its address. */
export async function fund() {
  await follow("Home", "Receive");
  await press("Get 1 test ETH");
  await see("The account holds 1 ETH.");
  return noteAddress();
}

export const ownAddress = () => address;
const shownAddress = async () => getAddress((await page.locator(".address").textContent()) ?? "");
export const newSigner = () => privateKeyToAccount(generatePrivateKey());
const account = () => ({ address, abi: stileAccountAbi });
export const recoveryStatus = () => node.readContract({ ...account(), functionName: "getRecoveryStatus" });

export const isCached = () =>
  node.readContract({ ...account(), functionName: "isCachedValidator", args: [provider, validator] });

export async function factorsOnChain(role: Role) {
  const factors = await node.readContract({ ...account(), functionName: "getAuthFactors" });
  return factors.filter((it) => it.role === role).map(({ factor }) => factor);
}

/** The public keys, or addresses, that the chain lists in a role. */
export async function keysOnChain(role: Role) {
  return (await factorsOnChain(role)).map(({ key }) => key.slice(0, 130));
}

export async function reviewPayment(amount: string) {
  const payee = newSigner().address;
  await follow("Home", "Send");
  await fill({ Recipient: payee, Amount: amount });
  await press("Review");
  return payee;
}

export async function expectToPay(payee: Address, amount: string, touched: string[]) {
  expect(await terms()).toEqual([`Send ${amount} ETH to ${payee}`]);
  devices.touched.length = 0;
  await approve();
  expect(await node.getBalance({ address: payee })).toBe(parseEther(amount));
  expect(devices.touched).toEqual(touched);
}

export async function clearStorage() {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send("Storage.clearDataForOrigin", { origin: server.urls.Wallet, storageTypes: "all" });
  await page.goto(server.urls.Wallet);
}

/** Someone new, with a laptop, at the welcome screen. */
export async function startAfresh() {
  await devices.reset();
  await devices.add("laptop");
  await clearStorage();
}

export async function expectOwnAccount() {
  await follow("Home", "Receive");
  expect(await shownAddress()).toBe(address);
}

export async function proposeReplacing(lost: string, name: string) {
  await follow("Recovery", "Replace a lost key");
  await choose("The key that you lost", lost);
  await fill({ "Name of the new key": name });
  await inspect(page, "replace");
  await press("Continue");
}

export const fingerprint = async (device: string) => `Passkey ${(await devices.publicKey(device)).slice(2, 10)}`;
