/** While a slow answer is computed, the worker sends how much of it is done, from 0 to 1. */
export interface Progress {
  fraction: number;
}

const REPORT_INTERVAL_MS = 100;

export function progressReporter(): (fraction: number) => void {
  let due = Date.now() + REPORT_INTERVAL_MS;
  return (fraction) => {
    if (Date.now() < due) return;
    due = Date.now() + REPORT_INTERVAL_MS;
    // Only a worker has postMessage. The views are also run in Node.
    globalThis.postMessage?.({ fraction } satisfies Progress);
  };
}
