import { withApprovers } from "@stile/sdk";
import { useState } from "react";
import { HOUR, readClockLead, timeWith } from "../chain/clock.js";
import { findPayers } from "../chain/payer.js";
import { Select } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { useApprovers } from "./Approvers.js";
import type { MessageIntent } from "./intent.js";
import type { Frame, Submit } from "./Review.js";

export function MessageTerms({ intent, frame }: { intent: MessageIntent; frame: Frame }) {
  const { network, account } = useWallet();
  const { approvers, fields } = useApprovers(intent.seats);
  const [payers] = useState(() => findPayers(network));
  const [payer, setPayer] = useState(payers[0]);

  const submit: Submit | undefined =
    approvers &&
    payer &&
    (async (report) => {
      report("Connecting");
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
      {payer ? (
        <Select
          label="Network fee paid by"
          value={payer.label}
          onChange={({ target }) => setPayer(payers[target.selectedIndex])}
        >
          {payers.map(({ label }) => (
            <option key={label}>{label}</option>
          ))}
        </Select>
      ) : (
        <Notice tone="danger">
          The account cannot pay this fee itself. Open this page in a browser with a wallet that has some ETH.
        </Notice>
      )}
    </>,
    submit,
  );
}
