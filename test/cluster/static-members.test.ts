// What real static Java members do when they restart with another assignor or other topics. The simulator models this.
import assert from 'node:assert/strict';
import { startJavaHost } from '../rig/kafka/consumer-host';
import { observeRestarts, partitionsOf, type Outcome, type Restart } from '../rollouts/static-restart';

const RECREATE: Restart = { client: 'java-4.4.0', replicas: 3, who: 'all', assignor: 'range', topics: ['orders'] };
const SWITCH: Restart = { ...RECREATE, newAssignor: 'cooperative-sticky' };
const ADD: Restart = { ...RECREATE, newTopics: ['orders', 'payments'] };
const DROP: Restart = { ...RECREATE, who: 'follower', topics: ['orders', 'payments'], newTopics: ['orders'] };

const RESTARTS = {
  switch: SWITCH,
  switchAlone: { ...SWITCH, replicas: 1 },
  switchLate: { ...SWITCH, late: true },
  add: ADD,
  addLate: { ...ADD, late: true },
  drop: DROP,
  dropAsLeader: { ...DROP, who: 'leader' },
  dropOn34: { ...DROP, client: 'java-3.4.0' },
  dropOn33: { ...DROP, client: 'java-3.3.2' },
  dropOn28: { ...DROP, client: 'java-2.8.2' },
  dropOn28AsLeader: { ...DROP, client: 'java-2.8.2', who: 'leader' },
} satisfies Record<string, Restart>;

describe('real static members that restart', function () {
  this.timeout(600_000);
  let outcomes: Record<keyof typeof RESTARTS, Outcome>;

  before(async () => {
    outcomes = await observeRestarts(RESTARTS, (client) => startJavaHost(client.replace('java-', '')));
  });

  it('are refused another assignor while the stopped members linger, even if there is only one', () => {
    for (const { members, rebalances, unread, timeline } of [outcomes.switch, outcomes.switchAlone]) {
      for (const { error } of Object.values(members)) assert.match(String(error), /InconsistentGroupProtocolException/);
      assert.deepEqual(unread, partitionsOf(['orders']));
      assert.equal(rebalances, 1);
      assert.match(timeline.at(-1)!, /with no members .*heartbeat expiration/);
    }
  });

  it('get their old partitions back, and do not read a topic that they added', () => {
    const { members, rebalances, unread } = outcomes.add;
    for (const { before, after, read } of Object.values(members)) assert.deepEqual([after, read], [before, before]);
    assert.equal(rebalances, 0);
    assert.deepEqual(unread, partitionsOf(['payments']));
  });

  it('can switch assignor or add a topic once the old sessions have ended', () => {
    for (const { members, unread } of [outcomes.switchLate, outcomes.addLate]) {
      for (const { error } of Object.values(members)) assert.equal(error, null);
      assert.deepEqual(unread, []);
    }
  });

  it('cause one rebalance by dropping a topic, as the leader or from Java 3.4 on', () => {
    for (const name of ['drop', 'dropAsLeader', 'dropOn34', 'dropOn28AsLeader'] as const) {
      const { members, rebalances, unread, timeline } = outcomes[name];
      const { joinRequests, read, before } = members[RESTARTS[name].who === 'leader' ? 'app-0' : 'app-2'];
      const kept = before.filter((partition) => partition.startsWith('orders'));
      assert.deepEqual(
        { rebalances, joinRequests, read, unread },
        { rebalances: 1, joinRequests: 2, read: kept, unread: [] },
        name,
      );
      assert.match(timeline[1], /generation \d+ .*during Stable/, name);
    }
  });

  it('join again and again until their session ends, as a follower before Java 3.4 that dropped a topic', () => {
    for (const { members, rebalances, unread, timeline } of [outcomes.dropOn33, outcomes.dropOn28]) {
      assert.ok(members['app-2'].joinRequests! > 100, `${members['app-2'].joinRequests} JoinGroup requests`);
      // The first entry is the member's start, so it got no partition before it was removed.
      assert.match(timeline[1], /generation \d+ \(removing member app-2-\S+ on heartbeat expiration/);
      assert.deepEqual({ rebalances, unread }, { rebalances: 1, unread: [] });
    }
  });
});
