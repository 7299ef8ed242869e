/** The worker sends this before an answer that takes a while. */
export interface Progress {
  fraction: number;
}

const EVERY_MS = 100;

export function progressReporter(): (fraction: number) => void {
  let due = Date.now() + EVERY_MS;
  return (fraction) => {
    if (Date.now() < due) return;
    due = Date.now() + EVERY_MS;
    self.postMessage({ fraction } satisfies Progress);
  };
}
