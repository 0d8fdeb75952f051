import {
  type FoundAccount,
  findAccounts,
  isPasskeyAutofillSupported,
  isPasskeySupported,
  PasskeyCancelledError,
  signInWithPasskey,
} from "@stile/sdk";
import { useCallback, useEffect, useRef, useState } from "react";
import type { Network } from "../chain/network.js";
import { connectBrowserWallet, hasBrowserWallet } from "../keys/browser-wallet.js";
import { firstConfig } from "../keys/founding.js";
import type { Key, Keyring } from "../keys/keyring.js";
import { Action } from "../ui/Form.js";
import { Brand } from "../ui/Icon.js";
import { Failure, Notice } from "../ui/Notice.js";
import { Card, FullAddress } from "../ui/Page.js";
import { Refusal } from "../words/errors.js";
import { roleName } from "../words/keys.js";
import { OpenByAddress } from "./OpenByAddress.js";
import { SignUp } from "./SignUp.js";

export function Welcome({ network, enter }: { network: Network; enter(keyring: Keyring): void }) {
  const [listed, setListed] = useState<{ key: Key; accounts: readonly FoundAccount[] }>();

  const offer = useCallback((key: Key, accounts: readonly FoundAccount[]) => {
    if (accounts.length === 0) throw new Refusal("No account on this chain has that key.");
    setListed({ key, accounts });
  }, []);
  const signIn = useCallback(
    async (options: { autofill?: boolean; signal?: AbortSignal }) => {
      const { passkey, memo, account, otherAccounts } = await signInWithPasskey({
        ...network,
        ...options,
        configOf: (passkey, memo) => firstConfig(network, passkey, memo),
      });
      if (account) enter({ address: account.address, keys: [{ passkey }], memo });
      else offer({ passkey }, otherAccounts);
    },
    [network, enter, offer],
  );
  const autofill = useAutofill(signIn);

  const signInByPrompt = () => {
    autofill.stop();
    return signIn({});
  };
  const signInByWallet = async () => {
    const { address } = (await connectBrowserWallet(network)).account;
    offer({ wallet: address }, await findAccounts({ ...network, key: address }));
  };

  return (
    <main className="welcome">
      <div className="pitch">
        <Brand />
        <h1>A wallet with no seed phrase.</h1>
        <p>Your passkey is the key. Add a second factor, and a thief with one of them moves nothing.</p>
        <span className="tag">{network.chain.name}</span>
      </div>
      <div className="stack">
        {!isPasskeySupported() && (
          <Notice tone="danger">This browser offers no passkeys here. They need https, or localhost.</Notice>
        )}
        {listed ? (
          <Card title="Accounts that list this key">
            <Notice tone="warning">
              Anyone can list your key in their own account. Open only an address that you know.
            </Notice>
            {listed.accounts.map(({ address, role, factorId }) => (
              <button
                key={`${address} ${factorId}`}
                type="button"
                onClick={() => enter({ address, keys: [listed.key] })}
              >
                <span>
                  <FullAddress address={address} />
                  <small>Open, as a {roleName(role)}</small>
                </span>
              </button>
            ))}
            <button type="button" className="quiet" onClick={() => setListed(undefined)}>
              Back
            </button>
          </Card>
        ) : (
          <>
            <SignUp network={network} beforePrompt={autofill.stop} enter={enter} />
            <Card title="Been here before?">
              <Action run={signInByPrompt}>Sign in with a passkey</Action>
              {hasBrowserWallet() && <Action run={signInByWallet}>Sign in with a browser wallet</Action>}
              <Failure error={autofill.error} />
              {network.codes && <OpenByAddress network={network} enter={enter} />}
            </Card>
          </>
        )}
      </div>
    </main>
  );
}

/** Offers passkeys in the name field. A browser runs one request at a time, so any prompt must `stop` it first. */
function useAutofill(signIn: (options: { autofill: true; signal: AbortSignal }) => Promise<void>) {
  const controller = useRef<AbortController>(undefined);
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    const request = new AbortController();
    controller.current = request;
    isPasskeyAutofillSupported()
      .then((isSupported) => (isSupported ? signIn({ autofill: true, signal: request.signal }) : undefined))
      .catch((failure: unknown) => failure instanceof PasskeyCancelledError || setError(failure));
    return () => request.abort();
  }, [signIn]);
  return { error, stop: () => controller.current?.abort() };
}
