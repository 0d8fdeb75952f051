import { preparePolicyChange } from "@stile/sdk";
import { prepareSeeding } from "../codes/factor.js";
import { approverOf } from "../keys/keyring.js";
import { enrolKey, NewKeyFields } from "../keys/NewKeyFields.js";
import { Form } from "../ui/Form.js";
import { Card, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { Refusal } from "../words/errors.js";

export function AddSecondFactor() {
  const { policy } = useWallet();
  const caution = "From now on you need both keys. Set up recovery next, or losing one locks the account.";
  return (
    <Page
      title="Add a second factor"
      back="keys"
      lead="It approves together with a main key. Keep it on another device."
    >
      <AddKey as="addSecond" example="Security key" caution={policy.thresholds.second === 0 ? caution : undefined} />
    </Page>
  );
}

export function AddBackup() {
  return (
    <Page title="Add a backup" back="keys" lead="It can do all that your main key can. Keep it on another device.">
      <AddKey as="addFirst" example="Phone" caution={undefined} />
    </Page>
  );
}

function AddKey({
  as,
  example,
  caution,
}: {
  as: "addFirst" | "addSecond";
  example: string;
  caution: string | undefined;
}) {
  const wallet = useWallet();
  const submit = async (form: FormData) => {
    // Before the prompt, so that no useless passkey is left behind.
    if (wallet.balance === 0n) throw new Refusal("Adding a key costs a small fee. Receive some ETH first.");
    const key = await enrolKey(wallet, form);
    const { factor } = await approverOf(wallet.network, key);
    const call = await preparePolicyChange(wallet.account, { [as]: [factor] });
    const seeding = "enrolment" in key ? await prepareSeeding(wallet.network, wallet.account) : [];
    wallet.review({ title: "Add this key", calls: [call, ...seeding], caution, next: "keys" });
  };
  return (
    <Card>
      <Form action="Continue" submit={submit}>
        <NewKeyFields example={example} isSecond={as === "addSecond"} />
      </Form>
    </Card>
  );
}
