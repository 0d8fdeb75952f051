import { useEffect, useState } from "react";
import { type Entry, readActivity } from "../chain/activity.js";
import { Failure, Loading } from "../ui/Notice.js";
import { Card, Row } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { formatTime } from "../words/format.js";

export function Activity() {
  const { network, account, transfers, tokens } = useWallet();
  // The last list stays up while the next one loads.
  const [{ entries, error }, setState] = useState<{ entries?: Entry[]; error?: unknown }>({});
  useEffect(() => {
    let isCurrent = true;
    readActivity(network, { account, transfers, tokens }).then(
      (entries) => isCurrent && setState({ entries }),
      (error: unknown) => isCurrent && setState({ error }),
    );
    return () => {
      isCurrent = false;
    };
  }, [network, account, transfers, tokens]);

  return (
    <Card title="Activity">
      <Failure error={error} />
      {!entries && error === undefined && <Loading>Reading the chain</Loading>}
      {entries?.length === 0 && <p className="empty">Nothing yet. Your payments and changes will show here.</p>}
      <ul>
        {entries?.map(({ id, icon, title, amount, time }) => (
          <Row key={id} icon={icon} title={title} detail={formatTime(time)}>
            {amount && <span className="amount">{amount}</span>}
          </Row>
        ))}
      </ul>
      <small>Incoming ETH shows in the balance only.</small>
    </Card>
  );
}
