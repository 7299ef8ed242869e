/**
 * Remembers results that are slow to compute from a round, such as who owns each of a million partitions.
 *
 * A job makes its own cache unless it is given one, so changing a round between two jobs is safe. Whoever passes the
 * same cache to several jobs must not change the rounds in between.
 */
export class RoundCache {
  private readonly results = new WeakMap<object, Map<string, { inputs: unknown[]; value: unknown }>>();

  /**
   * Returns the remembered result called `name`, or computes it. `subject` is the round, or the part of the round that
   * the result depends on. `inputs` are the other values that it depends on: if any differs from the last call, the
   * result is computed again.
   */
  get<T>(subject: object, name: string, inputs: unknown[], compute: () => T): T {
    const byName = this.results.get(subject) ?? new Map<string, { inputs: unknown[]; value: unknown }>();
    this.results.set(subject, byName);
    const last = byName.get(name);
    if (last?.inputs.every((input, i) => input === inputs[i])) return last.value as T;
    const value = compute();
    byName.set(name, { inputs, value });
    return value;
  }
}
