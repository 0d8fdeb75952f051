import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { inject, vi } from "vitest";
import { createPasskey, toCrypto2faApprover, toEcdsaApprover, toPasskeyApprover } from "../../src/index.js";
import { Browser } from "./authenticator.js";

export const newSigner = () => privateKeyToAccount(generatePrivateKey());
export const newAddress = () => newSigner().address;
export const newEcdsa = () => toEcdsaApprover(newSigner());
export const newHookKey = () => toCrypto2faApprover(newSigner(), inject("deployment"));
export const newPasskey = async () => toPasskeyApprover(await createPasskey({ username: "ada" }));
export const openBrowser = (browser = new Browser()) => browser.install(vi.stubGlobal);
