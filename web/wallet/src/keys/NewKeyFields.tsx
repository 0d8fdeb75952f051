import { createPasskey } from "@stile/sdk";
import { useState } from "react";
import { CodeOptions, claimOf, EmailField, isCodeKind } from "../codes/ClaimFields.js";
import { enrolCode } from "../codes/factor.js";
import { Check, Field, Select, textOf } from "../ui/Form.js";
import { useWallet, type Wallet } from "../wallet.js";
import { connectBrowserWallet, hasBrowserWallet } from "./browser-wallet.js";
import { type Key, keyOf } from "./keyring.js";

/** Codes are for second factors only: as a main key, the provider would hold the account. */
export function NewKeyFields({ example, isSecond }: { example: string; isSecond: boolean }) {
  const { network } = useWallet();
  const [picked, setKind] = useState("passkey");
  const offersCodes = isSecond && network.codes !== undefined;
  const kind = isCodeKind(picked) && !offersCodes ? "passkey" : picked;
  return (
    <>
      {(offersCodes || hasBrowserWallet()) && (
        <Select label="Kind of key" name="kind" value={kind} onChange={({ target }) => setKind(target.value)}>
          <option value="passkey">Passkey or security key</option>
          {offersCodes && <CodeOptions />}
          {hasBrowserWallet() && <option value="wallet">Browser wallet</option>}
        </Select>
      )}
      {isCodeKind(kind) ? (
        <EmailField hint="You need it to use this factor in another browser. It never reaches the chain." />
      ) : (
        <Field
          label="Name of the new key"
          name="label"
          placeholder={example}
          maxLength={40}
          hint="Only you see it. It never reaches the chain."
        />
      )}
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
  const claim = claimOf(form);
  const key = claim
    ? await enrolCode(wallet.network, claim)
    : form.get("kind") === "wallet"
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
