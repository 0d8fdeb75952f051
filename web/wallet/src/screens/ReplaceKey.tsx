import { Role, signRecoveryProposal } from "@stile/sdk";
import { useState } from "react";
import { approverOf, withKey } from "../keys/keyring.js";
import { enrolKey, NewKeyFields } from "../keys/NewKeyFields.js";
import { seatsOfRole } from "../review/intent.js";
import { Form, Select } from "../ui/Form.js";
import { Card, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeChange } from "../words/calls.js";
import { Refusal } from "../words/errors.js";
import { formatDuration } from "../words/format.js";
import { keyName, roleName } from "../words/keys.js";

export function ReplaceKey() {
  const wallet = useWallet();
  const { policy, keyring, recovery } = wallet;
  const replaceable = policy.factors.filter(({ role }) => role !== Role.guardian);
  const [lostId, setLostId] = useState("");
  const lost = replaceable.find(({ id }) => `${id}` === lostId);

  const submit = async (form: FormData) => {
    if (!lost) throw new Refusal("Choose the key that you lost.");
    const isMain = lost.role === Role.first;
    const role = isMain ? Role.second : Role.first;
    const seats = seatsOfRole(policy, role);
    const delay = isMain ? recovery?.delays.bySecond : recovery?.delays.byFirst;
    if (!delay || seats.length === 0) throw new Refusal(`Recovery of a ${roleName(lost.role)} is not set up.`);

    const key = await enrolKey(wallet, form);
    const newcomer = await approverOf(wallet.network, key);
    const change = {
      remove: [{ id: lost.id, key: lost.factor.key }],
      addFirst: isMain ? [newcomer.factor] : [],
      addSecond: isMain ? [] : [newcomer.factor],
    };
    const effects = describeChange({ ...wallet, keyring: withKey(keyring, key) }, change);
    wallet.review({
      title: "Start this recovery",
      lines: [...effects, `Wait ${formatDuration(delay)} first, so that a ${roleName(lost.role)} can veto`],
      caution: "The new key is asked to approve too. Come back to finish within 14 days after the wait.",
      seats,
      sign: (signer, deadline) => signRecoveryProposal(signer, { role, change, newApprovers: [newcomer], deadline }),
      next: "recovery",
    });
  };
  return (
    <Page title="Replace a lost key" back="recovery" lead="The key that you still have vouches for a new one.">
      <Card>
        <Form action="Continue" submit={submit}>
          <Select
            label="The key that you lost"
            required
            value={lostId}
            onChange={({ target }) => setLostId(target.value)}
          >
            <option value="" disabled>
              Choose a key
            </option>
            {replaceable.map(({ id, role, factor }) => (
              <option key={id} value={id}>
                {keyName(keyring, factor)} ({roleName(role)})
              </option>
            ))}
          </Select>
          <NewKeyFields example="New laptop" isSecond={lost?.role === Role.second} />
        </Form>
      </Card>
    </Page>
  );
}
