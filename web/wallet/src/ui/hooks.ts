import { useEffect, useRef, useState, useSyncExternalStore } from "react";
import { timeWith } from "../chain/clock.js";

/** Runs `load` whenever it changes. What an earlier `load` gave is never returned. */
export function useLoad<Value>(load: () => Promise<Value>) {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<{ load: unknown; attempt: number; value?: Value; error?: unknown }>();
  useEffect(() => {
    let isCurrent = true;
    load().then(
      (value) => isCurrent && setResult({ load, attempt, value }),
      (error: unknown) => isCurrent && setResult({ load, attempt, error }),
    );
    return () => {
      isCurrent = false;
    };
  }, [load, attempt]);
  const current = result?.load === load && result.attempt === attempt ? result : undefined;
  return { value: current?.value, error: current?.error, retry: () => setAttempt(attempt + 1) };
}

/** Something that the user starts. A second click while it runs does nothing. */
export function useTask() {
  const [state, setState] = useState<{ isBusy: boolean; step?: string; error?: unknown }>({ isBusy: false });
  const isRunning = useRef(false);
  const run = async (task: () => unknown) => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await task();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error });
    } finally {
      isRunning.current = false;
    }
  };
  return { ...state, run, report: (step: string) => setState({ isBusy: true, step }) };
}

export function useHash(): string {
  return useSyncExternalStore(subscribeToHash, () => location.hash.slice(1));
}

/** The chain's time, in seconds, as it passes. */
export function useNow(clockLead: number): number {
  return useSyncExternalStore(subscribeToSeconds, () => timeWith(clockLead));
}

function subscribeToHash(notify: () => void) {
  addEventListener("hashchange", notify);
  return () => removeEventListener("hashchange", notify);
}

function subscribeToSeconds(notify: () => void) {
  const timer = setInterval(notify, 250);
  return () => clearInterval(timer);
}
