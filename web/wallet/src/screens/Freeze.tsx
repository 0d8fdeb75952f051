import { type RecoveryStatus, Role, signFreeze, signUnfreeze, stileAccountAbi } from "@stile/sdk";
import { encodeFunctionData } from "viem";
import { seatsOfFullPolicy } from "../review/intent.js";
import { Action } from "../ui/Form.js";
import { useNow } from "../ui/hooks.js";
import { Notice } from "../ui/Notice.js";
import { Card } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { formatTime } from "../words/format.js";

export function Freeze({ status }: { status: RecoveryStatus }) {
  const { account, policy, clockLead, review } = useWallet();
  const isFrozen = status.thawsAt > useNow(clockLead);
  const freeze = () =>
    review({
      title: "Freeze the account",
      lines: ["Stop all payments, sessions and changes for 7 days", "Funds can still arrive, and recovery still works"],
      caution: "Ending it early takes all the keys that a payment takes.",
      seats: [Object.values(Role)],
      sign: (signer, deadline) => signFreeze(signer, { deadline }),
      next: "recovery",
    });
  // Not re-armed in the same step: a thief could freeze it again before the stolen key is removed.
  const unfreeze = () =>
    review({
      title: "Unfreeze the account",
      lines: ["Allow payments, sessions and changes again"],
      caution: "If a key was stolen, remove it or revoke its session next.",
      seats: seatsOfFullPolicy(policy),
      sign: (signer, deadline) => signUnfreeze(signer, { rearm: false, deadline }),
      next: "recovery",
    });
  const rearm = () => {
    const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "rearmFreeze" });
    review({ title: "Allow another freeze", calls: [{ to: account.address, data }], next: "recovery" });
  };
  return (
    <Card title="Key stolen?">
      {isFrozen ? (
        <>
          <Notice tone="cold" icon="freeze">
            The account is frozen until {formatTime(status.thawsAt)}.
          </Notice>
          <Action run={unfreeze}>Unfreeze</Action>
        </>
      ) : status.canFreeze ? (
        <>
          <p>Any one key can freeze the account for 7 days, once.</p>
          <Action className="danger" run={freeze}>
            Freeze the account
          </Action>
        </>
      ) : (
        <>
          <p>The account has used its one freeze.</p>
          <Action run={rearm}>Allow another freeze</Action>
        </>
      )}
    </Card>
  );
}
