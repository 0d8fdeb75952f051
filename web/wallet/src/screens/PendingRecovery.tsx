import { type PendingRecovery, prepareRecoveryFinish, Role, signRecoveryVeto } from "@stile/sdk";
import { skipAhead } from "../chain/clock.js";
import { seatsOfFullPolicy } from "../review/intent.js";
import { Action } from "../ui/Form.js";
import { useNow } from "../ui/hooks.js";
import { Card, Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeChange } from "../words/calls.js";
import { formatCountdown, formatTime } from "../words/format.js";
import { roleName } from "../words/keys.js";

export function PendingRecoveryCard({ pending: { hash, proposal, readyAt } }: { pending: PendingRecovery }) {
  const wallet = useWallet();
  const { network, policy, review, refresh } = wallet;
  const wait = Math.max(Number(readyAt) - useNow(wallet.clockLead), 0);
  const lines = describeChange(wallet, proposal.change);

  const changedRole = proposal.role === Role.first ? Role.second : Role.first;
  const needsFullPolicy = proposal.role === Role.guardian || !policy.factors.some(({ role }) => role === changedRole);
  const veto = () =>
    review({
      title: "Veto this recovery",
      lines: ["Cancel the pending recovery, and keep the keys as they are"],
      caution: `If you did not start it, someone else has a ${roleName(proposal.role)}. Remove that key next.`,
      seats: needsFullPolicy ? seatsOfFullPolicy(policy) : [[changedRole]],
      sign: (signer, deadline) => signRecoveryVeto(signer, { hash, deadline }),
      next: "recovery",
    });
  const finish = () =>
    review({
      title: "Finish this recovery",
      lines: [...lines, "End every session"],
      seats: [],
      sign: (signer) => prepareRecoveryFinish(signer, proposal),
      next: "keys",
    });

  return (
    <Card title="A recovery is under way" aside={<span className="tag">Started by a {roleName(proposal.role)}</span>}>
      <div className="countdown">
        <strong role="timer">{wait > 0 ? formatCountdown(wait) : "Ready"}</strong>
        <small>Anyone can finish it from {formatTime(readyAt)}</small>
      </div>
      <Lines lines={lines} />
      <div className="buttons">
        <Action className="danger" run={veto}>
          Veto
        </Action>
        <Action className="primary" disabled={wait > 0} run={finish}>
          Finish
        </Action>
      </div>
      {network.faucetUrl && wait > 0 && (
        <Action className="quiet" run={() => skipAhead(network, wait + 2).then(refresh)}>
          Skip the wait (test chain only)
        </Action>
      )}
    </Card>
  );
}
