import { useCallback, useEffect, useRef, useState } from "react";
import type { Keyring } from "../keys/keyring.js";
import type { Network } from "./network.js";
import { readSnapshot, type Snapshot } from "./snapshot.js";

const POLL_MS = 3000;

/** Reads the account again whenever the chain has a new block. A failure keeps the last reading. */
export function useSnapshot(network: Network, keyring: Keyring) {
  const [snapshot, setSnapshot] = useState<Snapshot>();
  const [error, setError] = useState<unknown>();
  const shown = useRef({ block: -1n, startedAt: 0 });

  const refresh = useCallback(async () => {
    try {
      const startedAt = performance.now();
      if ((await network.client.getBlockNumber()) !== shown.current.block) {
        const reading = await readSnapshot(network, keyring);
        // Readings overlap, and a slow one must not replace a later one.
        if (startedAt < shown.current.startedAt) return;
        shown.current = { block: reading.block, startedAt };
        setSnapshot(reading);
      }
      setError(undefined);
    } catch (failure) {
      setError(failure);
    }
  }, [network, keyring]);

  useEffect(() => {
    let isOpen = true;
    const poll = async () => {
      if (!isOpen) return;
      await refresh();
      setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => {
      isOpen = false;
    };
  }, [refresh]);

  return { snapshot, error, refresh };
}
