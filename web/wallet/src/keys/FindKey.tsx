import { type AuthFactor, FactorKind, signInWithPasskey } from "@stile/sdk";
import { CodeOptions, claimOf, EmailField } from "../codes/ClaimFields.js";
import { reclaimCode } from "../codes/factor.js";
import { Action, Form, Select } from "../ui/Form.js";
import { useWallet } from "../wallet.js";
import { Refusal } from "../words/errors.js";
import { connectBrowserWallet } from "./browser-wallet.js";
import { type Key, keyOf } from "./keyring.js";

/** The chain has a factor's public key, but not the credential id by which a browser asks for it. */
export function FindKey({ wanted }: { wanted: AuthFactor }) {
  const { network, remember } = useWallet();
  const { kind, key } = wanted.factor;
  const provider = network.codes?.provider.toLowerCase();
  if (kind === FactorKind.provider && provider && key.toLowerCase().startsWith(provider))
    return <FindCode wanted={wanted} />;
  if (kind !== FactorKind.passkey && kind !== FactorKind.ecdsa) return <small>This page cannot sign with it.</small>;

  const find = async () => {
    const found: Key =
      kind === FactorKind.passkey
        ? { passkey: (await signInWithPasskey(network)).passkey }
        : { wallet: (await connectBrowserWallet(network)).account.address };
    if (!keyOf({ keys: [found] }, wanted.factor)) throw new Refusal("That is a different key.");
    remember(found);
  };
  return <Action run={find}>Connect this key</Action>;
}

/** The chain has neither the address behind a code factor nor its kind. */
function FindCode({ wanted }: { wanted: AuthFactor }) {
  const { network, remember } = useWallet();
  const find = async (form: FormData) => {
    const claim = claimOf(form);
    if (claim) remember(await reclaimCode(network, wanted.factor, claim));
  };
  return (
    <div className="inset">
      <Form action="Connect this key" submit={find}>
        <Select label="What you set up" name="kind">
          <CodeOptions />
        </Select>
        <EmailField />
      </Form>
    </div>
  );
}
