import { type AuthFactor, FactorKind, signInWithPasskey } from "@stile/sdk";
import { Action } from "../ui/Form.js";
import { useWallet } from "../wallet.js";
import { Refusal } from "../words/errors.js";
import { connectBrowserWallet } from "./browser-wallet.js";
import { type Key, keyOf } from "./keyring.js";

/** The chain has a factor's public key, but not the credential id by which a browser asks for it. */
export function FindKey({ wanted }: { wanted: AuthFactor }) {
  const { network, remember } = useWallet();
  const { kind } = wanted.factor;
  if (kind !== FactorKind.passkey && kind !== FactorKind.ecdsa) return <small>This page cannot sign with it.</small>;

  const find = async () => {
    const key: Key =
      kind === FactorKind.passkey
        ? { passkey: (await signInWithPasskey(network)).passkey }
        : { wallet: (await connectBrowserWallet(network)).account.address };
    if (!keyOf({ keys: [key] }, wanted.factor)) throw new Refusal("That is a different key.");
    remember(key);
  };
  return <Action run={find}>Connect this key</Action>;
}
