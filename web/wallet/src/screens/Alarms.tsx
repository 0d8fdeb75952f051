import { requestIntent } from "../review/intent.js";
import { useNow } from "../ui/hooks.js";
import { Notice } from "../ui/Notice.js";
import { useWallet } from "../wallet.js";
import { formatCountdown, formatTime } from "../words/format.js";

/** What the owner must not miss, on whichever screen they are. */
export function Alarms() {
  const { pending, recovery, clockLead } = useWallet();
  const now = useNow(clockLead);
  const wait = Number(pending?.readyAt ?? 0n) - now;
  return (
    <>
      {pending && (
        <Notice tone="danger">
          A recovery can change this account's keys{" "}
          {wait > 0 ? (
            <>
              in <time>{formatCountdown(wait)}</time>
            </>
          ) : (
            "now"
          )}
          . <a href="#recovery">Review it</a>
        </Notice>
      )}
      {recovery && recovery.thawsAt > now && (
        <Notice tone="cold" icon="freeze">
          The account is frozen until {formatTime(recovery.thawsAt)}. <a href="#recovery">Unfreeze it</a>
        </Notice>
      )}
    </>
  );
}

/** A request never opens its own review, which could then take a click that was meant for something else. */
export function RequestAlarm() {
  const { requests, review } = useWallet();
  const [first] = requests;
  if (!first) return null;
  return (
    <Notice tone="cold" icon="apps" role="status">
      {requests.length > 1 ? (
        <>
          {requests.length} requests from apps are waiting. <a href="#apps">See them</a>
        </>
      ) : (
        <>
          An app asks for your approval.{" "}
          <button type="button" className="link" onClick={() => review(requestIntent(first))}>
            Review the request
          </button>
        </>
      )}
    </Notice>
  );
}
