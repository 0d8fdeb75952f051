import { type Call, MissingApproversError, prepareValidatorCaching, withApprovers } from "@stile/sdk";
import { useCallback, useState } from "react";
import { approversOf, type Key } from "../keys/keyring.js";
import { Action } from "../ui/Form.js";
import { useLoad } from "../ui/hooks.js";
import { Failure, Notice } from "../ui/Notice.js";
import { useWallet } from "../wallet.js";
import { usePayer } from "./Payer.js";

/**
 * The account with `keys` at hand, once it would accept them in an operation. Until then, `obstacle` says why not:
 * the account's cache may lack the code service's validator, or still have it marked as in flight.
 */
export function useSigner(keys: readonly Key[] | undefined) {
  const [{ network, account }] = useState(useWallet());
  const load = useCallback(async () => {
    if (!keys) return undefined;
    const signer = await withApprovers(account, await approversOf(network, keys));
    const caching = await prepareValidatorCaching(signer).catch((error: unknown) => {
      // Some of the keys, for a request that other authenticators sign too.
      if (error instanceof MissingApproversError) return [];
      throw error;
    });
    return { signer, caching };
  }, [network, account, keys]);
  const { value, error, retry } = useLoad(load);
  const isStale = value && value.caching.length > 0;
  return {
    signer: isStale ? undefined : value?.signer,
    isBlocked: !keys || isStale || error !== undefined,
    obstacle: isStale ? <CacheUpdate calls={value.caching} done={retry} /> : <Failure error={error} retry={retry} />,
    reload: retry,
  };
}

function CacheUpdate({ calls, done }: { calls: readonly Call[]; done(): void }) {
  const { payer, field } = usePayer("Update paid by");
  const update = async () => {
    const send = await payer?.connect();
    for (const call of calls) await send?.(call);
    done();
  };
  return (
    <>
      <Notice tone="warning">
        The account must first check the code service's key again. That takes a small transaction, and no approval.
      </Notice>
      {field}
      {payer && <Action run={update}>Update the account</Action>}
    </>
  );
}
