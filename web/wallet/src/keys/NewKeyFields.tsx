import { createPasskey } from "@stile/sdk";
import { useState } from "react";
import { Check, Field, Select, textOf } from "../ui/Form.js";
import type { Wallet } from "../wallet.js";
import { connectBrowserWallet, hasBrowserWallet } from "./browser-wallet.js";
import { type Key, keyOf } from "./keyring.js";

export function NewKeyFields({ example }: { example: string }) {
  const [kind, setKind] = useState("passkey");
  return (
    <>
      {hasBrowserWallet() && (
        <Select label="Kind of key" name="kind" value={kind} onChange={({ target }) => setKind(target.value)}>
          <option value="passkey">Passkey or security key</option>
          <option value="wallet">Browser wallet</option>
        </Select>
      )}
      <Field
        label="Name of the new key"
        name="label"
        placeholder={example}
        maxLength={40}
        hint="Only you see it. It never reaches the chain."
      />
      {kind === "passkey" && (
        <Check
          name="sameDevice"
          label="Allow a device that already holds one of my keys"
          hint="Fine for a trial, but one loss or theft then takes both."
        />
      )}
    </>
  );
}

/** Makes the key that `NewKeyFields` describes. It counts only once the account has added it. */
export async function enrolKey(wallet: Wallet, form: FormData): Promise<Key> {
  const label = textOf(form, "label");
  const key =
    form.get("kind") === "wallet"
      ? { label, wallet: (await connectBrowserWallet(wallet.network)).account.address }
      : { label, passkey: await registerPasskey(wallet, label, form.has("sameDevice")) };
  wallet.remember(key);
  return key;
}

function registerPasskey({ account, keyring, policy }: Wallet, username: string, allowSameDevice: boolean) {
  const present = policy.factors.flatMap(({ factor }) => {
    const key = keyOf(keyring, factor);
    return key && "passkey" in key ? [key.passkey] : [];
  });
  return createPasskey({
    username,
    rpName: "Stile",
    account: account.address,
    exclude: allowSameDevice ? [] : present,
  });
}
