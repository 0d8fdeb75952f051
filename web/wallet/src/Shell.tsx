import { type ReactNode, useMemo, useState } from "react";
import { authenticatorOf, isEntryOf } from "./apps/authenticator.js";
import { useRequests } from "./apps/useRequests.js";
import type { Network } from "./chain/network.js";
import type { Snapshot } from "./chain/snapshot.js";
import { useSnapshot } from "./chain/useSnapshot.js";
import { type Keyring, withKey } from "./keys/keyring.js";
import type { Intent } from "./review/intent.js";
import { Review } from "./review/Review.js";
import { AddBackup, AddSecondFactor } from "./screens/AddKey.js";
import { Alarms, RequestAlarm } from "./screens/Alarms.js";
import { Apps } from "./screens/Apps.js";
import { GrantSession } from "./screens/GrantSession.js";
import { Home } from "./screens/Home.js";
import { Keys } from "./screens/Keys.js";
import { Receive } from "./screens/Receive.js";
import { Recovery } from "./screens/Recovery.js";
import { ReplaceKey } from "./screens/ReplaceKey.js";
import { Send } from "./screens/Send.js";
import { Sessions } from "./screens/Sessions.js";
import { useHash } from "./ui/hooks.js";
import { Brand, Icon } from "./ui/Icon.js";
import { Failure, Splash } from "./ui/Notice.js";
import { type Wallet, WalletContext } from "./wallet.js";

const TABS = [
  { route: "home", label: "Home" },
  { route: "keys", label: "Keys" },
  { route: "apps", label: "Apps" },
  { route: "sessions", label: "Sessions" },
  { route: "recovery", label: "Recovery" },
] as const;

const SCREENS = new Map([
  ["home/send", Send],
  ["home/receive", Receive],
  ["keys", Keys],
  ["keys/second", AddSecondFactor],
  ["keys/backup", AddBackup],
  ["apps", Apps],
  ["sessions", Sessions],
  ["sessions/grant", GrantSession],
  ["recovery", Recovery],
  ["recovery/replace", ReplaceKey],
]);

type Props = { network: Network; keyring: Keyring; keep(keyring: Keyring | undefined): void };

export function Shell(props: Props) {
  const { snapshot, error, refresh } = useSnapshot(props.network, props.keyring);
  const signOut = (
    <button type="button" className="quiet" onClick={() => props.keep(undefined)}>
      Sign out
    </button>
  );
  return snapshot ? (
    <OpenAccount {...props} snapshot={snapshot} error={error} refresh={refresh} signOut={signOut} />
  ) : (
    <Splash error={error} retry={refresh}>
      {signOut}
    </Splash>
  );
}

type Reading = { snapshot: Snapshot; error: unknown; refresh(): Promise<void>; signOut: ReactNode };

function OpenAccount({ network, keyring, keep, snapshot, error, refresh, signOut }: Props & Reading) {
  const [intent, review] = useState<Intent>();
  const route = useHash();
  const { mailboxKey } = keyring;
  const authenticator = useMemo(() => authenticatorOf(network, { mailboxKey }), [network, mailboxKey]);
  const isListed = snapshot.authenticators.some((entry) => isEntryOf(authenticator, entry));
  const mailbox = useRequests(snapshot.account, isListed ? authenticator : undefined);

  const wallet: Wallet = {
    ...snapshot,
    ...mailbox,
    network,
    keyring,
    authenticator,
    keep,
    refresh,
    review,
    remember: (key) => keep(withKey(keyring, key)),
  };
  const tabs = TABS.filter(({ route }) => route !== "apps" || network.relayUrl);
  const Screen = SCREENS.get(route) ?? Home;
  const openTab = Screen === Home ? "home" : route.split("/")[0];
  return (
    <WalletContext value={wallet}>
      <div className="shell">
        <header>
          <Brand />
          <span className="tag">{network.chain.name}</span>
          {signOut}
        </header>
        <nav aria-label="Main">
          {tabs.map(({ route, label }) => (
            <a key={route} href={`#${route}`} aria-current={route === openTab ? "page" : undefined}>
              <Icon name={route} />
              {label}
            </a>
          ))}
        </nav>
        <main>
          <Failure error={error} lead="What you see may be out of date." />
          {Screen !== Recovery && <Alarms />}
          {Screen !== Apps && <RequestAlarm />}
          <Screen />
        </main>
      </div>
      {intent && <Review intent={intent} close={() => review(undefined)} />}
    </WalletContext>
  );
}
