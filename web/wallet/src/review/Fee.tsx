import { formatEth } from "../words/format.js";

const STEP = 10n ** 12n;

/** Rounded up. */
export function Fee({ maxFee, otherwise }: { maxFee: bigint | undefined; otherwise?: string }) {
  return (
    <p className="fee">
      <span>Network fee</span>
      <b>{maxFee === undefined ? otherwise : `At most ${formatEth((maxFee / STEP + 1n) * STEP)}`}</b>
    </p>
  );
}
