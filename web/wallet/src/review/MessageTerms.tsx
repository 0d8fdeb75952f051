import { withApprovers } from "@stile/sdk";
import { HOUR, readClockLead, timeWith } from "../chain/clock.js";
import { approversOf } from "../keys/keyring.js";
import { Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { useApprovers } from "./Approvers.js";
import type { MessageIntent } from "./intent.js";
import { usePayer } from "./Payer.js";
import type { Frame, Submit } from "./Review.js";

export function MessageTerms({ intent, frame }: { intent: MessageIntent; frame: Frame }) {
  const { network, account } = useWallet();
  const { keys, fields } = useApprovers(intent.seats);
  const { payer, field: payerField } = usePayer("Network fee paid by");

  const submit: Submit | undefined =
    keys &&
    payer &&
    (async (report) => {
      report("Connecting");
      const approvers = await approversOf(network, keys);
      const send = await payer.connect();
      const deadline = BigInt(timeWith(await readClockLead(network)) + HOUR);
      report("Waiting for your keys");
      const call = await intent.sign(await withApprovers(account, approvers), deadline);
      report("Sending");
      await send(call);
    });

  return frame(
    <>
      <Lines lines={intent.lines} />
      {fields}
      {payerField}
    </>,
    submit,
  );
}
