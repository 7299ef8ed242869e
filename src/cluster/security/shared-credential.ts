import { unlessAborted } from '../abort';

export interface Expiring<T> {
  value: T;
  lifetimeMs: number;
}

/**
 * A credential, such as a token, that all connections to a cluster share. Only one fetch runs at a time, and the
 * credential is fetched again when 80% of its lifetime has passed.
 */
export class SharedCredential<T> {
  private latest?: { value: Promise<T>; requesterSignal: AbortSignal };
  /** When to fetch the credential again, in epoch milliseconds. */
  private renewAt = 0;

  constructor(
    private readonly timeoutMs: number,
    private readonly timeoutError: () => Error,
  ) {}

  /** `fetch` is told to stop when it takes too long, or when `signal` aborts. */
  async get(fetch: (signal: AbortSignal) => Promise<Expiring<T>>, signal: AbortSignal): Promise<T> {
    signal.throwIfAborted();
    if (!this.latest || Date.now() >= this.renewAt)
      this.latest = { value: this.renew(fetch, signal), requesterSignal: signal };
    const { value, requesterSignal } = this.latest;
    try {
      return await value;
    } catch (error) {
      // The connection that started the fetch was closed meanwhile. This caller still needs the credential.
      if (error === requesterSignal.reason) return this.get(fetch, signal);
      throw error;
    }
  }

  invalidate(): void {
    this.renewAt = 0;
  }

  private async renew(fetch: (signal: AbortSignal) => Promise<Expiring<T>>, signal: AbortSignal): Promise<T> {
    const start = Date.now();
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(this.timeoutError()), this.timeoutMs);
    this.renewAt = Infinity;
    try {
      const { value, lifetimeMs } = await unlessAborted(unlessAborted(fetch(stop.signal), stop.signal), signal);
      // A connection logs in again at 85% of its SASL session, so renewing at 80% gives that login a new credential.
      this.renewAt = start + 0.8 * lifetimeMs;
      return value;
    } catch (error) {
      this.invalidate();
      throw error;
    } finally {
      clearTimeout(timer);
      stop.abort();
    }
  }
}
