import { createWalletClient, custom, type Hex, isErc6492Signature, type TypedDataDefinition } from "viem";
import { createSiweMessage, generateSiweNonce } from "viem/siwe";
import { describe, expect, test } from "vitest";
import {
  prepareDeployment,
  toCrypto2faApprover,
  toEcdsaApprover,
  toStileAccount,
  UnsupportedTypedDataError,
} from "../src/index.js";
import { newAddress, newEcdsa, newHookKey, newPasskey, newSigner } from "./support/keys.js";
import { newProvider } from "./support/provider.js";
import { deployment, network, node, submit } from "./support/world.js";

const domain = { name: "Market", version: "2", chainId: node.chain.id, verifyingContract: newAddress() };
/** `Asset` sorts before `Order`, so ERC-7739 has to name the primary type. */
const order = (amount: bigint) =>
  ({
    domain,
    types: {
      Order: [
        { name: "assets", type: "Asset[]" },
        { name: "note", type: "string" },
      ],
      Asset: [{ name: "amount", type: "uint256" }],
      Unused: [{ name: "flag", type: "bool" }],
    },
    primaryType: "Order",
    message: { assets: [{ amount }], note: "für Ada" },
  }) as const;

describe.each(["before", "after"])("%s deployment", (when) => {
  /** Two accounts with the same keys, of every sort. */
  async function twins() {
    const [passkey, ecdsa, hook] = [await newPasskey(), newEcdsa(), newHookKey()];
    const email = (await newProvider()).approverFor("ada@example.com");
    const config = {
      firstFactors: [passkey.factor],
      secondFactors: [ecdsa.factor, email.factor],
      thresholds: { second: 2 },
      hooks: [hook.hook],
    };
    const open = async (nonce: bigint) => {
      const account = await toStileAccount({ ...network, config, nonce, approvers: [hook, email, ecdsa, passkey] });
      if (when === "after") await submit(await prepareDeployment(account));
      return account;
    };
    return [await open(0n), await open(1n)] as const;
  }

  test("verifyMessage accepts a signature only for its message and its account", async () => {
    const [account, twin] = await twins();
    const { address } = account;

    const signature = await account.signMessage({ message: "hello" });

    expect(isErc6492Signature(signature)).toBe(when === "before");
    expect(await node.verifyMessage({ address, message: "hello", signature })).toBe(true);
    expect(await node.verifyMessage({ address, message: "hullo", signature })).toBe(false);
    expect(await node.verifyMessage({ address: twin.address, message: "hello", signature })).toBe(false);
  });

  test("verifyTypedData accepts a signature only for its data and its account", async () => {
    const [account, twin] = await twins();
    const { address } = account;

    const signature = await account.signTypedData(order(1n));

    expect(await node.verifyTypedData({ ...order(1n), address, signature })).toBe(true);
    expect(await node.verifyTypedData({ ...order(2n), address, signature })).toBe(false);
    expect(await node.verifyTypedData({ ...order(1n), address: twin.address, signature })).toBe(false);
  });

  test("it signs in with Ethereum", async () => {
    const [account] = await twins();
    const site = { domain: "app.example", nonce: generateSiweNonce() };
    const message = createSiweMessage({
      ...site,
      address: account.address,
      chainId: node.chain.id,
      uri: "https://app.example",
      version: "1",
    });

    const signature = await account.signMessage({ message });

    expect(await node.verifySiweMessage({ ...site, message, signature })).toBe(true);
    const altered = message.replace("https://app.example", "https://app.example/other");
    expect(await node.verifySiweMessage({ ...site, message: altered, signature })).toBe(false);
  });
});

test("a browser wallet approves as a factor and as the hook's key", async () => {
  const browserWallet = () => {
    const key = newSigner();
    const request = async ({ method, params }: { method: string; params: [Hex, string] }) =>
      method === "personal_sign"
        ? key.signMessage({ message: { raw: params[0] } })
        : key.signTypedData(JSON.parse(params[1]));
    return createWalletClient({ account: key.address, transport: custom({ request }) });
  };
  const [owner, hook] = [toEcdsaApprover(browserWallet()), toCrypto2faApprover(browserWallet(), deployment)];
  const config = { firstFactors: [owner.factor], hooks: [hook.hook] };
  const account = await toStileAccount({ ...network, config, approvers: [owner, hook] });

  const signature = await account.signTypedData(order(1n));

  expect(await node.verifyTypedData({ ...order(1n), address: account.address, signature })).toBe(true);
});

test.each(["order", "Order(", "EIP712Domain", "TypedDataSign"])(
  "typed data of type %s is refused",
  async (primaryType) => {
    const owner = newEcdsa();
    const account = await toStileAccount({ ...network, config: { firstFactors: [owner.factor] }, approvers: [owner] });
    const typedData = {
      domain,
      types: { [primaryType]: [] },
      primaryType,
      message: {},
    } as unknown as TypedDataDefinition;

    await expect(account.signTypedData(typedData)).rejects.toThrow(new UnsupportedTypedDataError(primaryType));
  },
);
