import {
  type AuthenticationInfo,
  generateAuthenticatorKey,
  prepareAuthenticatorPublication,
  prepareAuthenticatorRemoval,
} from "@stile/sdk";
import { authenticatorOf, isEntryOf } from "../apps/authenticator.js";
import { requestIntent } from "../review/intent.js";
import { useSigner } from "../review/Signer.js";
import { CopyAddress } from "../ui/CopyAddress.js";
import { Action } from "../ui/Form.js";
import { Failure } from "../ui/Notice.js";
import { Card, FullAddress, Page, Row } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { Refusal } from "../words/errors.js";
import { formatTime } from "../words/format.js";
import { appName, relayNames } from "../words/requests.js";

export function Apps() {
  const { account, network, keyring, keep, authenticator, authenticators, review } = useWallet();
  const own = authenticators.find((entry) => isEntryOf(authenticator, entry));
  const others = authenticators.filter((entry) => entry !== own);

  const turnOn = async () => {
    const next = { ...keyring, mailboxKey: keyring.mailboxKey ?? generateAuthenticatorKey() };
    const listener = authenticatorOf(network, next);
    if (!listener) throw new Refusal("This page has no relay.");
    keep(next);
    review({
      title: "Turn on requests from apps",
      calls: [await prepareAuthenticatorPublication(account, listener)],
      caution: "Anyone who knows your address can then ask. Nothing is signed until you approve it.",
      next: "apps",
    });
  };
  const remove = async (title: string, entry: AuthenticationInfo) =>
    review({ title, calls: [await prepareAuthenticatorRemoval(account, entry)], next: "apps" });

  return (
    <Page title="Apps" lead="An app needs only your address to ask for your approval. You connect nothing.">
      {own && <Waiting />}
      <Card title="This browser" aside={<span className="tag">{own ? "Requests are on" : "Requests are off"}</span>}>
        {own ? (
          <>
            <p>
              Give an app your address: <FullAddress address={account.address} />
            </p>
            <small>Requests come encrypted through {relayNames(own)}, and only while this page is open.</small>
            <CopyAddress address={account.address} />
            {network.exampleUrl && (
              <a className="button" href={network.exampleUrl} target="_blank" rel="noreferrer">
                Open the example app
              </a>
            )}
            <Action className="quiet" run={() => remove("Turn off requests from apps", own)}>
              Turn off requests
            </Action>
          </>
        ) : (
          <>
            <p>Publish a mailbox in your account, and requests from apps show up here.</p>
            <Action className="primary" run={turnOn}>
              Turn on requests
            </Action>
          </>
        )}
      </Card>
      {others.length > 0 && (
        <Card title="Elsewhere">
          <ul>
            {others.map((entry, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: the chain's entries can repeat
              <Row key={index} icon="apps" title="Another authenticator" detail={`Through ${relayNames(entry)}`}>
                <Action className="quiet" run={() => remove("Remove this authenticator", entry)}>
                  Remove
                </Action>
              </Row>
            ))}
          </ul>
          <small>Apps ask these too. A browser that signed out no longer answers, so remove its entry.</small>
        </Card>
      )}
    </Page>
  );
}

function Waiting() {
  const { keyring, requests, relayError, review } = useWallet();
  // With a stale cache an app's estimate fails, and its request never comes.
  const { obstacle } = useSigner(keyring.keys.some((key) => "enrolment" in key) ? keyring.keys : undefined);
  return (
    <Card title="Waiting for you">
      <Failure error={relayError} lead="Requests may not arrive." />
      {obstacle}
      {requests.length === 0 && <p className="empty">No app is asking for anything.</p>}
      <ul>
        {requests.map((request) => (
          <Row
            key={request.id}
            icon="apps"
            title={appName(request)}
            detail={`Unverified · until ${formatTime(BigInt(request.expiresAt))}`}
          >
            <button type="button" onClick={() => review(requestIntent(request))}>
              Review
            </button>
          </Row>
        ))}
      </ul>
    </Card>
  );
}
