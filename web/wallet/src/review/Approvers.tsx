import type { AuthFactor } from "@stile/sdk";
import { useMemo, useState } from "react";
import { FindKey } from "../keys/FindKey.js";
import { keyOf } from "../keys/keyring.js";
import { Select } from "../ui/Form.js";
import { useWallet } from "../wallet.js";
import { keyName, roleName } from "../words/keys.js";
import type { Seat } from "./intent.js";

/** Lets the user pick a key for each seat. `held` are those that this browser can ask; `keys`, once that is all. */
export function useApprovers(seats: readonly Seat[]) {
  const wallet = useWallet();
  const { keyring } = wallet;
  // As they were when the review opened: a new block must not change what the user is looking at.
  const [{ factors }] = useState(wallet.policy);
  const choices = (seat: Seat) => factors.filter(({ role }) => seat.some((it) => it === role));
  const [picks, setPicks] = useState(() => {
    const picked: AuthFactor[] = [];
    for (const seat of seats) {
      const free = choices(seat).filter((it) => !picked.includes(it));
      const pick = free.find(({ factor }) => keyOf(keyring, factor)) ?? free[0];
      if (pick) picked.push(pick);
    }
    return picked;
  });
  const held = useMemo(() => picks.flatMap(({ factor }) => keyOf(keyring, factor) ?? []), [picks, keyring]);

  const fields = picks.map((pick, index) => {
    const seat = seats[index] ?? [];
    const options = choices(seat).filter((it) => it === pick || !picks.includes(it));
    const choose = (id: string) => setPicks(picks.with(index, options.find((it) => `${it.id}` === id) ?? pick));
    return (
      // biome-ignore lint/suspicious/noArrayIndexKey: a seat is its position
      <div key={index} className="seat">
        <Select
          label={`Approve with ${seat.length > 1 ? "any key" : `a ${roleName(pick.role)}`}`}
          value={pick.id}
          onChange={({ target }) => choose(target.value)}
        >
          {options.map(({ id, factor }) => (
            <option key={id} value={id}>
              {keyName(keyring, factor)}
            </option>
          ))}
        </Select>
        {!keyOf(keyring, pick.factor) && <FindKey wanted={pick} />}
      </div>
    );
  });
  return { keys: held.length === picks.length ? held : undefined, held, fields };
}
