import { useState } from "react";
import { encode } from "uqr";
import { askFaucet } from "../chain/faucet.js";
import { Action } from "../ui/Form.js";
import { Card, FullAddress, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { formatEth } from "../words/format.js";

export function Receive() {
  const { account, network, balance, refresh } = useWallet();
  const { faucetUrl, chain } = network;
  const [isCopied, setCopied] = useState(false);
  const copy = () => navigator.clipboard.writeText(account.address).then(() => setCopied(true));
  return (
    <Page
      title="Receive"
      back="home"
      lead={`Use this address on ${chain.name} only. On a chain without Stylus, nobody can spend from it.`}
    >
      {faucetUrl && (
        <Card title="Test faucet">
          <p role="status">The account holds {formatEth(balance, 5)}. On this chain it has no value.</p>
          <Action className="primary" run={() => askFaucet(faucetUrl, account.address).then(refresh)}>
            Get 1 test ETH
          </Action>
        </Card>
      )}
      <Card>
        <QrCode text={`ethereum:${account.address}@${chain.id}`} />
        <p className="centred">
          <FullAddress address={account.address} />
        </p>
        <Action run={copy} aria-live="polite">
          {isCopied ? "Copied" : "Copy the address"}
        </Action>
      </Card>
    </Page>
  );
}

function QrCode({ text }: { text: string }) {
  const { data, size } = encode(text, { border: 3 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <svg className="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label="QR code of the address">
      <path d={squares.join("")} />
    </svg>
  );
}
