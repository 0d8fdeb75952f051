// Waiting that can be called off.

/** Each signal gets one listener for all that wait on it, since Node warns of a leak at eleven. */
const followers = new WeakMap<AbortSignal, Set<AbortController>>();

/** Runs `work` with a signal that aborts when `signal` does, after `timeout` milliseconds, or once it is done. */
export async function withDeadline<Result>(
  { timeout, signal }: { timeout: number; signal?: AbortSignal | undefined },
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), timeout);
  const siblings = signal && followersOf(signal).add(controller);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
    siblings?.delete(controller);
    controller.abort();
  }
}

/** Resolves after `milliseconds`, or as soon as `signal` aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await withDeadline({ timeout: milliseconds, signal }, aborted);
}

export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve())));
}

function followersOf(signal: AbortSignal): Set<AbortController> {
  const known = followers.get(signal);
  if (known) return known;
  const controllers = new Set<AbortController>();
  followers.set(signal, controllers);
  signal.addEventListener("abort", () => {
    for (const controller of controllers) controller.abort();
  });
  return controllers;
}
