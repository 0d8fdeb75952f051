import { askFaucet } from "../chain/faucet.js";
import { CopyAddress } from "../ui/CopyAddress.js";
import { Action } from "../ui/Form.js";
import { Card, FullAddress, Page } from "../ui/Page.js";
import { QrCode } from "../ui/QrCode.js";
import { useWallet } from "../wallet.js";
import { formatEth } from "../words/format.js";

export function Receive() {
  const { account, network, balance, refresh } = useWallet();
  const { faucetUrl, chain } = network;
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
        <QrCode text={`ethereum:${account.address}@${chain.id}`} of="the address" />
        <p className="centred">
          <FullAddress address={account.address} />
        </p>
        <CopyAddress address={account.address} />
      </Card>
    </Page>
  );
}
