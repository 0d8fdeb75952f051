import {
  type Authenticator,
  type IncomingRequest,
  listenForRequests,
  type StileAccount,
  UnsafeUrlError,
} from "@stile/sdk";
import { useEffect, useEffectEvent, useState } from "react";

/** A relay that is down is tried every 30 seconds, so a longer silence means that it is back. */
const TROUBLE_MS = 45_000;
/** A relay keeps a request for minutes, and a timer cannot count past 24 days. */
const MAX_WAIT_MS = 86_400_000;

/** `id` tells apart requests for the same operation. */
export type AppRequest = IncomingRequest & { id: string };

/** Listens while it has an `authenticator`. A request stays until it is answered or expires. */
export function useRequests(account: StileAccount, authenticator: Authenticator | undefined) {
  const [requests, setRequests] = useState<readonly AppRequest[]>([]);
  const [relayError, setRelayError] = useState<unknown>();

  // The account is opened anew at each block, which must not restart the listening.
  const listen = useEffectEvent((authenticator: Authenticator, signal: AbortSignal) => {
    const onRequest = (incoming: IncomingRequest) => {
      const id = crypto.randomUUID();
      const drop = () => setRequests((all) => all.filter((it) => it.id !== id));
      const request: AppRequest = {
        ...incoming,
        id,
        approve: (approvers) => incoming.approve(approvers).then(drop),
        decline: (reason) => incoming.decline(reason).then(drop),
      };
      setRequests((all) => [...all, request]);
      setRelayError(undefined);
      setTimeout(drop, Math.min(incoming.expiresAt * 1000 - Date.now(), MAX_WAIT_MS));
    };
    listenForRequests(account, { authenticator, onRequest, onError: setRelayError, signal }).catch(setRelayError);
  });
  useEffect(() => {
    if (!authenticator) return undefined;
    const listening = new AbortController();
    listen(authenticator, listening.signal);
    return () => {
      listening.abort();
      setRequests([]);
      setRelayError(undefined);
    };
  }, [authenticator]);

  useEffect(() => {
    if (relayError === undefined || relayError instanceof UnsafeUrlError) return undefined;
    const timer = setTimeout(setRelayError, TROUBLE_MS, undefined);
    return () => clearTimeout(timer);
  }, [relayError]);

  return { requests, relayError };
}
