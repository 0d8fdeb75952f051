import { type GrantedSession, prepareSessionRevocation } from "@stile/sdk";
import { zeroAddress } from "viem";
import { useNow } from "../ui/hooks.js";
import { Card, Lines, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeSession } from "../words/calls.js";
import { formatEth } from "../words/format.js";

export function Sessions() {
  const { sessions } = useWallet();
  return (
    <Page title="Sessions" lead="A session lets an app pay without asking you, within limits that you set.">
      {sessions.length === 0 && (
        <Card>
          <p className="empty">No app has a session.</p>
        </Card>
      )}
      {sessions.map((session) => (
        <SessionCard key={session.id} session={session} />
      ))}
      <a className="button primary" href="#sessions/grant">
        Grant a session
      </a>
    </Page>
  );
}

function SessionCard({ session }: { session: GrantedSession }) {
  const wallet = useWallet();
  const isOver = session.key.validUntil < useNow(wallet.clockLead);
  const left = session.available[session.limits.findIndex(({ token }) => token === zeroAddress)];
  const state = isOver ? "Expired" : left === undefined ? "Active" : `${formatEth(left, 5)} left`;
  const revoke = () =>
    wallet.review({
      title: "Revoke this session",
      calls: [prepareSessionRevocation(wallet.account, session.id)],
      next: "sessions",
    });
  return (
    <Card title={`Session ${session.id}`} aside={<span className="tag">{state}</span>}>
      <Lines lines={describeSession(wallet, session)} />
      <button type="button" className="danger" onClick={revoke}>
        Revoke
      </button>
    </Card>
  );
}
