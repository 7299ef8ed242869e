import assert from 'node:assert/strict';
import { ClusterStore } from '../../src/extension/clusters/store';

/** As the first release stored it. */
const FIRST = { version: 1, clusters: [{ id: 'a', name: 'localhost:9092', bootstrapServers: 'localhost:9092' }] };

function storeWith(stored: unknown) {
  const [state, secrets] = [new Map([['rebalanceLens.clusters', stored]]), new Map()];
  const store = new ClusterStore(
    { get: (key) => state.get(key), update: async (key, value) => state.set(key, JSON.parse(JSON.stringify(value))) },
    {
      get: async (key) => secrets.get(key),
      store: async (key, value) => secrets.set(key, value),
      delete: async (key) => secrets.delete(key),
    },
  );
  return { store, state, secrets };
}

describe('saved clusters', () => {
  it('open as the first release stored them, and stay so when another is added', async () => {
    const { store } = storeWith(FIRST);
    await store.save({ id: 'b', name: 'b', bootstrapServers: 'b:1' });
    assert.deepEqual(await store.withSecrets('a'), FIRST.clusters[0]);
  });

  it('keep their secrets apart, and take them along when removed', async () => {
    const { store, state, secrets } = storeWith(FIRST);
    const cluster = {
      ...FIRST.clusters[0],
      sasl: { mechanism: 'PLAIN', username: 'u' },
      secrets: { password: 'hunter2' },
    } as const;
    const saved = await store.save(cluster);
    assert.deepEqual([...secrets], [['rebalanceLens.clusters.v1.a', '{"password":"hunter2"}']]);
    assert.doesNotMatch(JSON.stringify([...state, saved]), /hunter2/);
    assert.deepEqual(await store.withSecrets('a'), cluster);
    await store.remove(saved);
    assert.deepEqual([secrets.size, store.all()], [0, []]);
  });

  it('are left alone if a later release stored them', async () => {
    const { store, state } = storeWith({ version: 2 });
    await assert.rejects(store.save(FIRST.clusters[0]), /newer Rebalance Lens/);
    assert.deepEqual([...state.values()], [{ version: 2 }]);
  });
});
