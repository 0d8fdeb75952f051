import { useCallback, useState } from "react";
import { loadNetwork, type Network } from "./chain/network.js";
import { CodePrompt } from "./codes/CodePrompt.js";
import { type Keyring, loadKeyring, saveKeyring } from "./keys/keyring.js";
import { Shell } from "./Shell.js";
import { Welcome } from "./screens/Welcome.js";
import { useLoad } from "./ui/hooks.js";
import { Splash } from "./ui/Notice.js";

export function App() {
  const { value: network, error, retry } = useLoad(loadNetwork);
  return network ? <Entrance network={network} /> : <Splash error={error} retry={retry} />;
}

function Entrance({ network }: { network: Network }) {
  const [keyring, setKeyring] = useState(() => loadKeyring(network));
  const keep = useCallback(
    (next: Keyring | undefined) => {
      saveKeyring(network, next);
      setKeyring(next);
    },
    [network],
  );
  return (
    <>
      {keyring ? <Shell network={network} keyring={keyring} keep={keep} /> : <Welcome network={network} enter={keep} />}
      <CodePrompt inboxUrl={network.inboxUrl} />
    </>
  );
}
