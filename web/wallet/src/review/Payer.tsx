import { useState } from "react";
import { findPayers } from "../chain/payer.js";
import { Select } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { useWallet } from "../wallet.js";

/** Lets the user pick who pays for a plain transaction. */
export function usePayer(label: string) {
  const { network } = useWallet();
  const [payers] = useState(() => findPayers(network));
  const [payer, setPayer] = useState(payers[0]);
  const field = payer ? (
    <Select label={label} value={payer.label} onChange={({ target }) => setPayer(payers[target.selectedIndex])}>
      {payers.map(({ label }) => (
        <option key={label}>{label}</option>
      ))}
    </Select>
  ) : (
    <Notice tone="danger">
      The account cannot pay this fee itself. Open this page in a browser with a wallet that has some ETH.
    </Notice>
  );
  return { payer, field };
}
