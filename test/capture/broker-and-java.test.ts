// The wordings are the log statements in Kafka's source, from 0.10 on, with made-up names filled in.
import assert from 'node:assert/strict';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { isAlarm } from '../../src/core/diagnose/finding';
import { generationOf } from '../../src/core/model/round';
import { rebalanceLines } from '../bench/capture-rebalances';
import { fixtureText, open } from '../support/fixtures';

const A = 'app-1-0fd630f1-f29d-4da9-953f-48f1a09f76b5';
const B = 'app-2-6513270e-269e-4d37-b2a7-4de452e6b438';
const NODE = 'kafka-1:9092 (id: 2147483646 rack: null)';
const GENERATION = `Generation{generationId=4, memberId='${A}', protocol='range'}`;
const POLL = 'consumer poll timeout has expired. This means the time between subsequent calls to poll() was longer';
const KICKED =
  'org.apache.kafka.clients.consumer.CommitFailedException: Commit cannot be completed since the group has already rebalanced and assigned the partitions to another member.';

const broker = (...messages: string[]) =>
  messages.map((message) => `[2026-03-09 08:15:00,000] INFO [GroupCoordinator 1]: ${message}\n`).join('');
const consumer = (message: string, client = 'app-1', group = 'shop') =>
  `[2026-03-09 08:15:00,000] INFO [Consumer clientId=${client}, groupId=${group}] ${message}\n`;
const summary = ({ kind, cause, memberId, generation }) =>
  [kind, cause, memberId, generation].filter((field) => field !== null).join(' ');
const eventsIn = (...files: string[]) => open(...files).map(({ groupId, events }) => [groupId, ...events.map(summary)]);
const alarmsIn = (text: string) =>
  open(text).flatMap((group) =>
    diagnose(group)
      .filter(isAlarm)
      .map(({ code }) => code),
  );
const preparing = (reason: string) =>
  `Preparing to rebalance group shop in state PreparingRebalance with old generation 4 (__consumer_offsets-3) (reason: ${reason})`;

describe('a broker’s log', () => {
  const failed = `Member ${A} in group shop has failed, removing it from the group`;
  const CASES: [messages: string[], ...events: string[]][] = [
    [['Preparing to restabilize group shop with old generation 4'], 'rebalance-started 5'],
    [['Group shop generation 4 is dead and removed'], 'group-emptied 5', 'group-deleted'],
    [[failed], `member-removed session-timeout ${A}`],
    [
      [failed, 'Preparing to rebalance group shop with old generation 4 (__consumer_offsets-3)'],
      `member-removed session-timeout ${A} 5`,
    ],
    [[failed, preparing(`removing member ${A} on heartbeat expiration`)], `member-removed session-timeout ${A} 5`],
    [
      [
        `Member[group.instance.id None, member.id ${A}] in group shop has left, removing it from the group`,
        preparing(`removing member ${A} on LeaveGroup`),
      ],
      `member-left ${A} 5`,
    ],
    [
      [
        `Member MemberMetadata(memberId=${A}, groupInstanceId=None, clientId=app-1, clientHost=/10.0.0.1, sessionTimeoutMs=45000, rebalanceTimeoutMs=300000, supportedProtocols=List(range)) has left group shop through explicit \`LeaveGroup\`; client reason: consumer poll timeout has expired.`,
      ],
      `member-left poll-timeout ${A}`,
    ],
    // The old coordinator logs the rebalance first from 2.8 on.
    [
      [
        preparing(`Removing member ${A} on LeaveGroup`),
        'Group shop with generation 5 is now empty (__consumer_offsets-3)',
        `Member MemberMetadata(memberId=${A}, groupInstanceId=None, clientId=app-1, supportedProtocols=List(range)) has left group shop through explicit \`LeaveGroup\` request`,
      ],
      `member-left ${A} 5`,
      'group-emptied 5',
    ],
    [
      [`Group shop removed dynamic members who haven't joined: HashSet(${A}, ${B})`],
      `member-removed rebalance-timeout ${A}`,
      `member-removed rebalance-timeout ${B}`,
    ],
    [
      [preparing(`Removing HashSet(${A}) on pending sync request expiration`)],
      `member-removed rebalance-timeout ${A} 5`,
    ],
    [
      [`Pending member ${A} in group shop has been removed after session timeout expiration.`],
      `member-removed pending-timeout ${A}`,
    ],
    [
      [
        `Static member Some(app-1) of group shop with unknown member id rejoins, assigning new member id ${B}, while old member id ${A} will be removed.`,
      ],
      `member-replaced ${A}`,
    ],
    [
      ['Failed to write empty metadata for group shop: The coordinator is not available.'],
      'coordinator-unavailable write-failed',
    ],
    [['Failed to write empty metadata for group shop: This is not the correct coordinator.'], 'coordinator-moved'],
    [['Loading group metadata for shop with generation 4'], 'coordinator-moved'],
    [['[GroupId=shop] Unloaded group metadata for group epoch 4.'], 'coordinator-moved'],
    [
      ['[GroupId shop] Member m1 fenced from the group because it failed to transition from epoch 4 within 300000ms.'],
      'member-removed rebalance-timeout m1',
    ],
    [
      ['[GroupId shop] Member m1 fenced from the group because its session expired.'],
      'member-removed session-timeout m1',
    ],
    [['[GroupId shop] Static member m2 with instance id app-1 is fenced by existing member m1.'], 'member-fenced m2'],
    [['[GroupId shop] Static Member m1 with instance id app-1 temporarily left the consumer group.']],
  ];
  for (const [messages, ...events] of CASES)
    it(messages.join(' / ').slice(0, 150), () =>
      assert.deepEqual(eventsIn(broker(...messages)), [['shop', ...events]]),
    );

  it('gives each KIP-848 epoch with its time, and the join that led to it', () => {
    const [{ rounds, events }] = open(fixtureText('reports/kip848-logs.log'));
    assert.deepEqual(rounds.map(generationOf), [10, 12, 14, 16]);
    assert.deepEqual([rounds[1].at!.text, rounds[1].protocol], ['2026-03-09 08:16:40.002', 'uniform']);
    assert.equal(events.find(({ generation }) => generation === 12)!.kind, 'member-joined');
  });

  it('gives the same rounds and events if it is long, whichever way it is sorted', () => {
    const lines = Array.from({ length: 1500 }, (_, n) => rebalanceLines(n, 3));
    for (const text of [lines.join(''), lines.join('').trimEnd().split('\n').reverse().join('\n')]) {
      const counts = open(text).map(({ rounds, events }) => [
        rounds.filter((round) => round['leader']).length,
        events.length,
      ]);
      assert.deepEqual(counts, Array(3).fill([500, 1000]));
    }
  });
});

describe('a Java client’s log', () => {
  const CASES: [message: string, ...events: string[]][] = [
    [POLL, 'member-left poll-timeout'],
    [
      `Member ${A} sending LeaveGroup request to coordinator ${NODE} due to the consumer is being closed`,
      `member-left ${A}`,
    ],
    [`Attempt to heartbeat failed for since member id ${A} is not valid.`, `member-evicted unknown-member-id ${A}`],
    ['Attempt to heartbeat failed since generation 4 is not current', 'member-evicted stale-generation'],
    [
      `Attempt to heartbeat with ${GENERATION} and group instance id Optional.empty failed due to ILLEGAL_GENERATION, resetting generation`,
      `member-evicted stale-generation ${A}`,
    ],
    [
      `JoinGroup failed: The coordinator is not aware of this member. Need to re-join the group. Sent generation was ${GENERATION}`,
      `member-evicted unknown-member-id ${A}`,
    ],
    ['Lost previously assigned partitions taps-1', 'member-evicted'],
    [
      'Offset commit failed with a retriable exception. You should retry committing the latest consumed offsets.',
      'coordinator-unavailable',
    ],
    ['Received fatal exception: group.instance.id gets fenced', 'member-fenced'],
    [`Marking the coordinator ${NODE} dead`, 'coordinator-unavailable'],
    [
      `Group coordinator ${NODE} is unavailable or invalid due to cause: error response NOT_COORDINATOR. isDisconnected: false. Rediscovery will be attempted.`,
      'coordinator-unavailable not-coordinator',
    ],
    ['Connection to node 1 could not be established. Broker may not be available.', 'broker-unreachable'],
    ['JoinGroup failed due to fatal error: The consumer group has reached its max size.', 'join-refused group-full'],
    [
      'ConsumerGroupHeartbeatRequest failed due to fatal error: The cluster does not support the new CONSUMER group protocol.',
      'join-refused protocol-not-supported',
    ],
    ['StreamsGroupHeartbeatRequest failed because instance id app-1 is fenced: null.', 'member-fenced'],
    ['Member m1 with epoch 4 transitioned from STABLE to FENCED.', 'member-evicted m1'],
  ];
  for (const [message, ...events] of CASES)
    it(message.slice(0, 150), () => assert.deepEqual(eventsIn(consumer(message)), [['shop', ...events]]));

  it('names its group in each message before 1.0', () =>
    assert.deepEqual(eventsIn(`INFO Marking the coordinator ${NODE} dead for group shop`), [
      ['shop', 'coordinator-unavailable'],
    ]));

  it('is read inside JSON', () => {
    const record = JSON.stringify({
      message: consumer('Commit failed').trim(),
      stack_trace: `${KICKED}\n\tat a.B.c(B.java:1)`,
    });
    assert.deepEqual(eventsIn(record), [['shop', 'commit-failed']]);
  });

  it('gives a stack trace to the consumer before it, and not to a producer', () => {
    const text = `${consumer(POLL, 'app-9', 'mail')}${consumer(POLL)}\tclient.id = producer-1\n${KICKED}`;
    const { clientId, kind } = open(text)[1].events[1];
    assert.deepEqual([clientId, kind], ['app-1', 'commit-failed']);
  });

  it('gives the timeout that the consumer printed', () => {
    const settings =
      '\tclient.id = app-1\n\tgroup.id = shop\n\tmax.poll.interval.ms = 60000\n\tsession.timeout.ms = 45000\n';
    assert.equal(open(settings + consumer(POLL))[0].events[0].timeoutMs, 60_000);
  });

  it('says nothing of a group in a producer’s lines', () => {
    const line = '[Producer clientId=p] Connection to node 1 could not be established. Broker may not be available.';
    assert.throws(() => open(line), { name: 'UserError' });
  });

  for (const message of [
    'Attempt to heartbeat failed since group is rebalancing',
    'org.apache.kafka.common.errors.MemberIdRequiredException: The group member needs to have a valid member id before actually entering a consumer group.',
    'org.apache.kafka.common.errors.RebalanceInProgressException: Offset commit cannot be completed since the consumer is undergoing a rebalance for auto partition assignment.',
    'stream-thread [app-StreamThread-1] Triggering the followup rebalance scheduled for 1773044100000 ms.',
  ]) {
    it(`raises nothing for ${message.slice(0, 80)}`, () => assert.deepEqual(alarmsIn(`${message}\n`.repeat(6)), []));
  }

  it('raises nothing for a commit that fails only because the consumer is joining', () => {
    const joined = consumer(`Successfully joined group with generation ${GENERATION}`).replace('08:15', '08:10');
    const failing = consumer('Failing OffsetCommit request since the consumer is not part of an active group');
    assert.deepEqual(alarmsIn(joined + consumer('(Re-)joining group') + failing), []);
    assert.deepEqual(alarmsIn(joined + failing), ['member-evicted']);
  });

  it('raises nothing for an error that the consumer ignores', () => {
    const stale = `Attempt to heartbeat with stale ${GENERATION} and group instance id Optional[app-1] failed due to FENCED_INSTANCE_ID, ignoring the error`;
    assert.deepEqual(alarmsIn(consumer('(Re-)joining group') + consumer(stale)), []);
  });

  it('gives an assignment that has no generation', () => {
    const [{ rounds, notes }] = open(consumer('Notifying assignor about the new Assignment(partitions=[taps-2])'));
    assert.deepEqual(rounds[0].members[0].assignment!.value!.partitions, [{ topic: 'taps', partitions: [2] }]);
    assert.match(notes.join(), /assignment.*, but not its generation/);
  });
});

describe('an event with no group id', () => {
  const twoGroups = broker(
    `Member ${A} in group shop has failed, removing it from the group`,
    `Member ${B} in group mail has failed, removing it from the group`,
  );
  const groupOfLast = (...files: string[]) =>
    open(...files).find(({ events }) => events.some(({ reportedBy }) => reportedBy === 'member'))!.groupId;

  it('alone, has a group with no id', () => assert.deepEqual(eventsIn(KICKED), [[null, 'commit-failed']]));
  it('joins the group of its member id', () =>
    assert.equal(groupOfLast(twoGroups, `Attempt to heartbeat failed for since member id ${B} is not valid.`), 'mail'));
  it('joins the only group with its client id', () =>
    assert.equal(
      groupOfLast(
        twoGroups,
        `Attempt to heartbeat failed for since member id ${A.replace('0fd', 'aaa')} is not valid.`,
      ),
      'shop',
    ));
  it('joins the only group of the capture', () =>
    assert.equal(groupOfLast(broker('Stabilized group shop generation 4'), KICKED), 'shop'));
  it('joins none of several groups', () => assert.equal(groupOfLast(twoGroups, KICKED), null));
});

describe('an assignment that is not stored because the broker is no longer the coordinator', () => {
  const failure = (generation: number) =>
    preparing(`Error NOT_COORDINATOR when storing group assignment during SyncGroup (member: ${A})`).replace(
      'generation 4',
      `generation ${generation}`,
    );
  const findingsIn = (...generations: number[]) =>
    diagnose(open(broker(...generations.map(failure)))[0]).map(({ severity, code }) => `${severity} ${code}`);

  it('is a move if it happens once, and a fault if it repeats', () => {
    assert.deepEqual(findingsIn(4), ['info coordinator-unavailable']);
    assert.deepEqual(findingsIn(4, 5, 6), ['warning coordinator-unavailable']);
  });
});

describe('a Java consumer that cannot use the coordinator that it found', () => {
  const found = consumer(`Discovered group coordinator ${NODE}`);
  const failed = (node: number) =>
    consumer(
      `Connection to node ${node} (kafka-1/192.0.2.1:9092) could not be established. Node may not be available.`,
    );

  it('has an outage if the failed connection is the coordinator’s, and none if it is another broker’s', () => {
    assert.deepEqual(alarmsIn(found + failed(2147483646)), ['coordinator-unavailable']);
    assert.deepEqual(alarmsIn(found + failed(2)), []);
  });

  for (const [code, error, event] of [
    ['NOT_COORDINATOR', 'This is not the correct coordinator.', 'coordinator-unavailable not-coordinator'],
    ['COORDINATOR_NOT_AVAILABLE', 'The coordinator is not available.', 'coordinator-unavailable'],
  ]) {
    it(`has one event for a JoinGroup or SyncGroup that fails with ${code}`, () => {
      const [join, sync] = ['JoinGroup', 'SyncGroup'].map((request) =>
        consumer(`${request} failed: ${error} Marking coordinator unknown. Sent generation was ${GENERATION}`),
      );
      const lost = consumer(
        `Group coordinator ${NODE} is unavailable or invalid due to cause: error response ${code}. isDisconnected: false. Rediscovery will be attempted.`,
      );
      for (const log of [join, sync, lost + join, sync + lost]) assert.deepEqual(eventsIn(log), [['shop', event]], log);
    });
  }

  it('shows that in its reason to rejoin', () => {
    const reason = "rebalance failed due to 'This is not the correct coordinator.' (NotCoordinatorException)";
    assert.deepEqual(eventsIn(consumer(`Request joining group due to: ${reason}`)), [
      ['shop', 'coordinator-unavailable not-coordinator'],
    ]);
  });
});

it('a failed commit alone does not claim that its member was thrown out', () => {
  assert.match(diagnose(open(KICKED)[0])[0].title, /^A member could not commit.* Most likely/);
});

describe('a member that hears of a rebalance with every heartbeat', () => {
  const at = (second: number, message: string) =>
    consumer(message).replace(':15:00', `:15:${String(second).padStart(2, '0')}`);
  const heard = (...seconds: number[]) =>
    seconds.map((second) => at(second, 'Request joining group due to: group is already rebalancing')).join('');

  it('keeps it waiting, if that lasts over 20 s', () => {
    const [{ title }] = diagnose(open(heard(0, 10, 20, 30, 40))[0]);
    assert.equal(title, 'app-1 kept a rebalance waiting for at least 40 s.');
  });

  it('does not, if it joins in between or the lines are far apart', () => {
    assert.deepEqual(alarmsIn(heard(0, 10) + at(11, '(Re-)joining group') + heard(20, 30)), []);
    assert.deepEqual(alarmsIn(heard(0, 25, 50)), []);
  });

  it('is told as a poll timeout, if it ends in one', () => {
    assert.deepEqual(alarmsIn(heard(0, 10, 20, 30) + at(31, POLL)), ['poll-timeout']);
  });
});

describe('advice', () => {
  const adviceIn = (text: string) => diagnose(open(text)[0])[0].details.join(' ');

  it('has the settings of Logstash and of a Connect worker', () => {
    assert.match(adviceIn(consumer(POLL, 'logstash-0')), /Lower max_poll_records/);
    assert.match(adviceIn(consumer(POLL, 'connect-1')), /worker’s rebalance\.timeout\.ms/);
  });

  it('has the broker’s session timeout under KIP-848, and only then', () => {
    const expired = `Member ${A.slice(6)} in group shop has failed, removing it from the group`;
    assert.match(adviceIn(broker(expired)), /Raise session\.timeout\.ms/);
    const fenced =
      '[GroupId shop] Member oJ3kq0aVQ0mJb7TnXl2wAg fenced from the group because the member session expired.';
    assert.match(adviceIn(broker(fenced)), /Raise the broker’s group\.consumer\.session\.timeout\.ms/);
  });
});

describe('a log that spans hours', () => {
  const at = (seconds: number, line: string) =>
    line.replace('08:15:00', new Date(seconds * 1000).toISOString().slice(11, 19));
  const lost = consumer(`Group coordinator ${NODE} is unavailable or invalid, will attempt rediscovery`);
  const found = consumer(`Discovered group coordinator ${NODE}`);

  it('has no outage if the coordinator is found at once, though that happens twice', () => {
    assert.deepEqual(alarmsIn(at(0, lost) + at(0, found) + at(40, lost) + at(40, found)), []);
  });

  it('has one if the coordinator is found only ten minutes later', () => {
    assert.match(diagnose(open(at(0, lost) + at(600, found))[0])[0].title, /could not reach .* for 10 min/);
  });

  it('has no storm if twenty members join, and leave again much later', () => {
    const id = (i: number) => A.replace('app-1', `app-${i}`);
    const change = (seconds: number, old: number, reason: string) =>
      at(seconds, broker(preparing(reason).replace('generation 4', `generation ${old}`)));
    const each = [...Array(20).keys()];
    const joins = each.map((i) => change(10 * i, i, `Adding new member ${id(i)}`));
    const leaves = each.map((i) => change(30_000 + 10 * i, 20 + i, `removing member ${id(i)} on LeaveGroup`));
    assert.deepEqual(alarmsIn([...joins, ...leaves].join('')), []);
  });
});

it('Java 0.9 says in its own words that a join had an unknown member id', () => {
  const line = 'Attempt to join group shop failed due to unknown member id, resetting and retrying.';
  assert.deepEqual(alarmsIn(consumer(line)), ['member-evicted']);
});
