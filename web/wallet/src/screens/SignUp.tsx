import { useRef, useState } from "react";
import type { Network } from "../chain/network.js";
import { CodeOptions, claimOf, EmailField, isCodeKind } from "../codes/ClaimFields.js";
import { type CodeKey, enrolCode } from "../codes/factor.js";
import { signUpWithCode, signUpWithPasskey } from "../keys/founding.js";
import type { Keyring } from "../keys/keyring.js";
import { Field, Form, Select, textOf } from "../ui/Form.js";
import { Card } from "../ui/Page.js";

type Props = { network: Network; beforePrompt(): void; enter(keyring: Keyring): void };

export function SignUp({ network, beforePrompt, enter }: Props) {
  const [kind, setKind] = useState(network.codes ? "email" : "none");
  // Kept across a cancelled passkey prompt, or the user would have to scan a second secret.
  const enrolled = useRef<{ claimed: string; code: CodeKey }>(undefined);
  const create = async (form: FormData) => {
    beforePrompt();
    const claim = claimOf(form);
    if (!claim) return enter(await signUpWithPasskey(network, textOf(form, "username")));
    // The code comes first, so that a mistyped address leaves no useless passkey behind.
    const claimed = JSON.stringify(claim);
    if (enrolled.current?.claimed !== claimed) enrolled.current = { claimed, code: await enrolCode(network, claim) };
    enter(await signUpWithCode(network, enrolled.current.code));
  };
  return (
    <Card title="New here?">
      <Form action="Create an account" submit={create}>
        {network.codes && (
          <Select
            label="A passkey, and with it"
            name="kind"
            value={kind}
            onChange={({ target }) => setKind(target.value)}
          >
            <CodeOptions />
            <option value="none">No second factor yet</option>
          </Select>
        )}
        {isCodeKind(kind) ? (
          <EmailField autoComplete="email webauthn" hint="The code service sees it. It never reaches the chain." />
        ) : (
          <Field
            label="Name for your passkey"
            name="username"
            placeholder="Ada's laptop"
            maxLength={40}
            autoComplete="username webauthn"
            hint="Only you see it. It never reaches the chain."
          />
        )}
      </Form>
    </Card>
  );
}
