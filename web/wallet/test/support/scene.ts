// The running wallet, a browser on it, and the steps that several tests take.

import { type Role, stileAccountAbi } from "@stile/sdk";
import { type Address, getAddress, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeEach, expect, onTestFailed } from "vitest";
import { connect } from "../../../dev/chain.js";
import { inspect, launchBrowser } from "./browser.js";
import { Devices } from "./devices.js";
import { startWallet } from "./server.js";
import { userOf } from "./user.js";

export const { browser, page } = await launchBrowser();
afterAll(() => browser.close());
export const server = await startWallet();
afterAll(() => void server.interrupt());
export const node = connect(server.rpcUrl);
export const devices = await Devices.attach(page);
const { press, choose, follow, fill, terms, approve } = userOf(page);
export const pageErrors: Error[] = [];
page.on("pageerror", (error) => pageErrors.push(error));
beforeEach(() => onTestFailed(async () => console.error(await page.locator("body").innerText())));

let address: Address;

/** Reads the address off the Receive screen, which must be open. */
export async function noteAddress() {
  address = await shownAddress();
  return address;
}

const shownAddress = async () => getAddress((await page.locator(".address").textContent()) ?? "");
export const newSigner = () => privateKeyToAccount(generatePrivateKey());
const account = () => ({ address, abi: stileAccountAbi });
export const recoveryStatus = () => node.readContract({ ...account(), functionName: "getRecoveryStatus" });

/** The public keys, or addresses, that the chain lists in a role. */
export async function keysOnChain(role: Role) {
  const factors = await node.readContract({ ...account(), functionName: "getAuthFactors" });
  return factors.filter((it) => it.role === role).map(({ factor }) => factor.key.slice(0, 130));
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
  await cdp.send("Storage.clearDataForOrigin", { origin: server.url, storageTypes: "all" });
  await page.goto(server.url);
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
