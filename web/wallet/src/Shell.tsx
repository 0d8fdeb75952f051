import { useState } from "react";
import type { Network } from "./chain/network.js";
import { useSnapshot } from "./chain/useSnapshot.js";
import { type Keyring, withKey } from "./keys/keyring.js";
import type { Intent } from "./review/intent.js";
import { Review } from "./review/Review.js";
import { AddBackup, AddSecondFactor } from "./screens/AddKey.js";
import { Alarms } from "./screens/Alarms.js";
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
  { route: "sessions", label: "Sessions" },
  { route: "recovery", label: "Recovery" },
] as const;

const SCREENS = new Map([
  ["home/send", Send],
  ["home/receive", Receive],
  ["keys", Keys],
  ["keys/second", AddSecondFactor],
  ["keys/backup", AddBackup],
  ["sessions", Sessions],
  ["sessions/grant", GrantSession],
  ["recovery", Recovery],
  ["recovery/replace", ReplaceKey],
]);

type Props = { network: Network; keyring: Keyring; keep(keyring: Keyring | undefined): void };

export function Shell({ network, keyring, keep }: Props) {
  const { snapshot, error, refresh } = useSnapshot(network, keyring);
  const [intent, review] = useState<Intent>();
  const route = useHash();
  const signOut = (
    <button type="button" className="quiet" onClick={() => keep(undefined)}>
      Sign out
    </button>
  );
  if (!snapshot) {
    return (
      <Splash error={error} retry={refresh}>
        {signOut}
      </Splash>
    );
  }

  const wallet: Wallet = {
    ...snapshot,
    network,
    keyring,
    refresh,
    review,
    remember: (key) => keep(withKey(keyring, key)),
  };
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
          {TABS.map(({ route, label }) => (
            <a key={route} href={`#${route}`} aria-current={route === openTab ? "page" : undefined}>
              <Icon name={route} />
              {label}
            </a>
          ))}
        </nav>
        <main>
          <Failure error={error} lead="What you see may be out of date." />
          {Screen !== Recovery && <Alarms />}
          <Screen />
        </main>
      </div>
      {intent && <Review intent={intent} close={() => review(undefined)} />}
    </WalletContext>
  );
}
