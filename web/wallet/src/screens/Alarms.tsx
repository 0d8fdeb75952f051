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
