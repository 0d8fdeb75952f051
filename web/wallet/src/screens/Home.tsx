import { Icon } from "../ui/Icon.js";
import { Notice } from "../ui/Notice.js";
import { Card, Page, Row } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { formatAmount, shorten } from "../words/format.js";
import { Activity } from "./Activity.js";

export function Home() {
  const { account, balance, tokens, policy, recovery } = useWallet();
  const held = tokens.filter((token) => token.balance > 0n);
  const { first, second } = policy.thresholds;
  const approvals = first + second + policy.hooks.length;
  const isRecoverable = recovery && Object.values(recovery.delays).some(Boolean);
  return (
    <Page title="Home">
      <section className="balance" aria-label="Balance">
        <p>
          <code title={account.address}>{shorten(account.address)}</code>
          <a className="approvals" href="#keys">
            {approvals === 1 ? "1 key approves" : `${approvals} keys approve`}
          </a>
        </p>
        <strong>
          {formatAmount(balance, 18, 5)} <span className="unit">ETH</span>
        </strong>
        <div className="buttons">
          <a className="button primary" href="#home/send">
            <Icon name="send" /> Send
          </a>
          <a className="button" href="#home/receive">
            <Icon name="receive" /> Receive
          </a>
        </div>
      </section>
      {approvals === 1 && balance > 0n && (
        <Notice tone="warning">
          One key alone can move everything. <a href="#keys/second">Add a second factor</a>
        </Notice>
      )}
      {approvals > 1 && !isRecoverable && (
        <Notice tone="warning">
          Losing a key could lock the account for good. <a href="#recovery">Set up recovery</a>
        </Notice>
      )}
      {held.length > 0 && (
        <Card title="Tokens">
          <ul>
            {held.map(({ address, name, symbol, decimals, balance }) => (
              <Row key={address} icon="token" title={name} detail={`Unverified · ${shorten(address)}`}>
                <span className="amount">
                  {formatAmount(balance, decimals, 5)} <bdi>“{symbol}”</bdi>
                </span>
              </Row>
            ))}
          </ul>
        </Card>
      )}
      <Activity />
    </Page>
  );
}
