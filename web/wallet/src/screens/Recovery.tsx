import { type RecoveryDelays, stileAccountAbi } from "@stile/sdk";
import { encodeFunctionData } from "viem";
import { DAY } from "../chain/clock.js";
import { DurationSelect } from "../ui/DurationSelect.js";
import { Form, textOf } from "../ui/Form.js";
import { Card, Lines, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeDelays } from "../words/calls.js";
import { formatDuration } from "../words/format.js";
import { Freeze } from "./Freeze.js";
import { PendingRecoveryCard } from "./PendingRecovery.js";

const DELAYS = [DAY, 3 * DAY, 7 * DAY, 30 * DAY];
const OFF = { byFirst: 0, bySecond: 0, byGuardians: 0 };

export function Recovery() {
  const { recovery, pending } = useWallet();
  return (
    <Page title="Recovery" lead="What to do when a key is lost or stolen.">
      {pending && <PendingRecoveryCard pending={pending} />}
      <Settings delays={recovery?.delays ?? OFF} />
      {recovery ? (
        <Freeze status={recovery} />
      ) : (
        <Card title="Key stolen?">
          <p>Freezing begins once the account has made a payment or a change.</p>
        </Card>
      )}
    </Page>
  );
}

function Settings({ delays }: { delays: RecoveryDelays }) {
  const { account, policy, review } = useWallet();
  const isOn = delays.byFirst > 0 || delays.bySecond > 0;
  const setDelay = (delay: number) => {
    const args = [{ ...delays, byFirst: delay, bySecond: delay }] as const;
    const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "setRecoveryDelays", args });
    const caution =
      delay > 0
        ? `A thief with one key can start a recovery too. This page sends no alerts: open it more often than every ${formatDuration(delay).replace(/^1 /, "")}, to veto in time.`
        : "A key that you lose can then no longer be replaced with the other.";
    review({
      title: `Turn recovery ${delay > 0 ? "on" : "off"}`,
      calls: [{ to: account.address, data }],
      caution,
      next: "recovery",
    });
  };
  return (
    <Card title="Lost a key?" aside={<span className="tag">{isOn ? "Recovery is on" : "Recovery is off"}</span>}>
      {isOn ? (
        <>
          <Lines lines={describeDelays(delays)} />
          <div className="buttons">
            <a className="button primary" href="#recovery/replace">
              Replace a lost key
            </a>
            <button type="button" onClick={() => setDelay(0)}>
              Turn off
            </button>
          </div>
        </>
      ) : policy.thresholds.second === 0 ? (
        <p>
          Recovery lets one key replace the other, so it takes two. <a href="#keys/second">Add a second factor</a>
        </p>
      ) : (
        <Form action="Turn on recovery" submit={(form) => setDelay(Number(textOf(form, "delay")))}>
          <p>Either key can then replace the other. It must wait first, and meanwhile the other can veto.</p>
          <DurationSelect label="Waiting time" name="delay" choices={DELAYS} defaultValue={7 * DAY} />
        </Form>
      )}
    </Card>
  );
}
