import { toStileAccount } from "@stile/sdk";
import type { Network } from "../chain/network.js";
import type { Keyring } from "../keys/keyring.js";
import { Field, Form, textOf } from "../ui/Form.js";
import { parseAddress } from "../words/parse.js";

/** Nothing on chain leads from an email address to its account, so whoever has only a code must name the account. */
export function OpenByAddress({ network, enter }: { network: Network; enter(keyring: Keyring): void }) {
  const open = async (form: FormData) => {
    const address = parseAddress(textOf(form, "address"), "The address");
    await toStileAccount({ client: network.client, deployment: network.deployment, address, approvers: [] });
    enter({ address, keys: [] });
  };
  return (
    <details>
      <summary>Lost your passkey?</summary>
      <Form action="Open the account" submit={open}>
        <Field
          label="Your account's address"
          name="address"
          placeholder="0x…"
          className="mono"
          hint="With your code you can then freeze it, or start a recovery if you turned that on."
        />
      </Form>
    </details>
  );
}
