// The wordings here are those in each library's source. Whole recorded logs are tested with the incidents.
import assert from 'node:assert/strict';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { isAlarm } from '../../src/core/diagnose/finding';
import { assignedTo } from '../../src/core/model/member';
import { toRecord } from '../../src/core/model/partitions';
import { filesOf, fixtureText, open } from '../support/fixtures';

const eventsOf = (text: string) => open(text).flatMap(({ events }) => events);
const codesOf = (...files: string[]) => open(...files).flatMap((group) => diagnose(group).map(({ code }) => code));
const holdings = (round) => round.members.map((member) => [member.memberId, toRecord(assignedTo(member))]);

const RD = '%4|1773044100.000|X|app#consumer-1| [thrd:main]: ';
const MAXPOLL = 'Application maximum poll interval (300000ms) exceeded by 12ms';
const MAXPOLL_LOGGED = `${RD}${MAXPOLL} (adjust max.poll.interval.ms for long-running message processing): leaving group`;
const UUID = '6bf46c69-7d2c-4f82-aeea-cbe226e87555';

const kafkaJs = (second: number, message: string, fields: object) =>
  JSON.stringify({
    level: 'INFO',
    timestamp: `2026-03-09T08:15:${String(second).padStart(2, '0')}.000Z`,
    logger: 'kafkajs',
    message,
    ...fields,
  });
const joined = (second: number, name: string, partitions: number[], groupId = 'g') =>
  kafkaJs(second, '[ConsumerGroup] Consumer has joined the group', {
    groupId,
    memberId: `${name}-${UUID}`,
    leaderId: `a-${UUID}`,
    memberAssignment: { t: partitions },
    groupProtocol: 'RoundRobinAssigner',
  });

describe('one line of a client’s log', () => {
  const LINES: Record<string, [line: string, event: string][]> = {
    librdkafka: [
      [`KafkaError{code=_MAX_POLL_EXCEEDED,val=-147,str="${MAXPOLL}"}`, 'member-left poll-timeout'],
      [`{"level":"warn","msg":"[thrd:main]: ${MAXPOLL}","fac":"MAXPOLL"}`, 'member-left poll-timeout'],
      [
        'Message consumption error: PollExceeded (Local: Maximum application poll interval (max.poll.interval.ms) exceeded)',
        'member-left poll-timeout',
      ],
      [
        'W, [2026-03-09T08:15:00.1 #7]  WARN -- : rdkafka: [thrd:main]: Consumer group session timed out (in join-state started) after 10034 ms without a successful response from the group coordinator (broker 2, last error was Broker: Not coordinator): revoking assignment and rejoining group',
        'member-left session-timeout',
      ],
      [
        `${RD}Offset commit (manual) failed for 1/1 partition(s) in join-state steady: Broker: Unknown member: t[0]@5(Broker: Unknown member)`,
        'commit-failed unknown-member-id',
      ],
      [
        'Confluent.Kafka.KafkaException: Broker: Specified group generation id is not valid',
        'member-evicted stale-generation',
      ],
      ['KafkaJSProtocolError: Broker: Unknown member', 'member-evicted unknown-member-id'],
      [
        `${RD}Fatal error: Broker: Static consumer fenced by other consumer with same group.instance.id: Fatal consumer error`,
        'member-fenced null',
      ],
      [
        `${RD}b:9092/1: Group "g" FindCoordinator response error: GROUP_AUTHORIZATION_FAILED: Group authorization failed.`,
        'join-refused not-authorized',
      ],
      [
        `${RD}Deferring "manual" offset commit for 2 partition(s) in state wait-coord: no coordinator available`,
        'coordinator-unavailable null',
      ],
      ['JoinGroup failed: Local: Timed out', 'coordinator-unavailable join-timeout'],
      ['JoinGroup failed: Broker: Invalid session timeout', 'join-refused invalid-session-timeout'],
      [`${RD}b:9092/1: Connect to ipv4#192.0.2.1:9092 failed: Connection refused`, 'broker-unreachable null'],
    ],
    'kafka-python': [
      ['WARNING:kafka.coordinator:Heartbeat poll expired, leaving group', 'member-left poll-timeout'],
      ['Heartbeat failed for group g because it is rebalancing', 'member-rejoined null'],
      ['Heartbeat session expired, marking coordinator dead', 'coordinator-unavailable session-timeout'],
      ['kafka.errors.CommitFailedError: CommitFailedError: Commit cannot be completed since the', 'commit-failed null'],
      [
        'kafka.errors.GroupAuthorizationFailedError: [Error 30] GroupAuthorizationFailedError: g',
        'join-refused not-authorized',
      ],
    ],
    'ruby-kafka': [
      ['Error sending heartbeat: Kafka::UnknownMemberId', 'member-evicted unknown-member-id'],
      ['Failed to find coordinator for group `g`; retrying...', 'coordinator-unavailable not-coordinator'],
      ['Joined group `g` with member id `app-1`', 'rebalance-completed null'],
    ],
    brod: [
      ['re-joining group, reason::unknown_member_id', 'member-evicted unknown-member-id'],
      ['re-joining group, reason:fenced_instance_id', 'member-fenced null'],
      ['re-joining group, reason:rebalance_in_progress', 'rebalance-started null'],
    ],
    aiokafka: [
      [
        'ERROR:aiokafka.consumer.group_coordinator:OffsetCommit failed for group g due to group error ([Error 25] UnknownMemberIdError: g), will rejoin',
        'commit-failed unknown-member-id',
      ],
    ],
    sarama: [
      [
        'kafka: error while consuming t/0: kafka server: The provided member is not known in the current generation',
        'member-evicted unknown-member-id',
      ],
      ['[sarama] 2026/03/09 08:15:00 JoinGroup failed: group instance id pod-0 has been fenced', 'member-fenced null'],
      [
        'kafka server: The provider group protocol type is incompatible with the other members',
        'join-refused no-common-assignor',
      ],
    ],
    'kafka-go': [
      [
        '[22] Illegal Generation: the generation id provided in the request is not the current generation',
        'member-evicted stale-generation',
      ],
      ['Partition changes found, rebalancing group: g.', 'member-rejoined metadata-changed'],
    ],
    'franz-go': [
      [
        'level=ERROR msg="default commit failed" group=g err="UNKNOWN_MEMBER_ID: The coordinator is not aware of this member."',
        'commit-failed unknown-member-id',
      ],
      ['2026-03-09T08:15:00.000Z\tINFO\tjoining group\t{"group": "g"}', 'rebalance-started null'],
    ],
    kafkajs: [
      [
        `[Nest] 1  - 03/09/2026, 8:15:00 AM   ERROR [ServerKafka] ERROR [Runner] The coordinator is not aware of this member, re-joining the group {"logger":"kafkajs","groupId":"g","memberId":"a-${UUID}"}`,
        'member-evicted unknown-member-id',
      ],
      ['KafkaJSProtocolError: Specified group generation id is not valid', 'member-evicted stale-generation'],
    ],
  };
  for (const [library, lines] of Object.entries(LINES)) {
    for (const [line, expected] of lines) {
      it(`${library}: ${expected}: …${line.slice(-30)}`, () => {
        for (const text of [line, JSON.stringify({ log: `${line}\n`, stream: 'stderr' })]) {
          const events = eventsOf(text).map((event) => `${event.library}: ${event.kind} ${event.cause}`);
          assert.deepEqual(events, [`${library}: ${expected}`]);
        }
      });
    }
  }

  for (const line of [
    `${RD}Offset commit (manual) failed for 1/1 partition(s): Broker: Group rebalance in progress`,
    `${RD}localhost:9092/1: Connect to ipv6#[::1]:9092 failed: Connection refused`,
    `${RD}GroupCoordinator: b:9092: Disconnected (after 600000ms in state UP)`,
    '%3|1773044100.000|FAIL|app#producer-1| [thrd:b]: b:9092/1: Connect to ipv4#192.0.2.1:9092 failed: Connection refused',
    '%3|1773044100.000|TXN|app#producer-1| [thrd:main]: Failed to acquire transactional PID: Broker: Not coordinator',
    'kafka.errors.CommitFailedError: CommitFailedError: [Error 27] RebalanceInProgressError',
    kafkaJs(0, '[Connection] Connection error: connect ECONNREFUSED 192.0.2.1:9092', { clientId: 'producer' }),
  ]) {
    it(`is normal, or not about a group: …${line.slice(-50)}`, () => {
      assert.deepEqual(codesOf(line, fixtureText('sticky-stale-claim/describe-state.txt')), []);
    });
  }
});

describe('librdkafka', () => {
  it('counts a poll timeout once, though the application gets it again as an error', () => {
    const events = eventsOf(`${MAXPOLL_LOGGED}\nConsumer error: ${MAXPOLL}\n`);
    assert.deepEqual(
      events.map(({ clientId, timeoutMs }) => [clientId, timeoutMs]),
      [['app', 300_000]],
    );
  });

  it('is told to stop its old members, as it refuses a list of eager and cooperative assignors', () => {
    const adviceFor = (line: string) => diagnose(open(line)[0])[0].details.join(' ');
    assert.match(adviceFor('JoinGroup failed: Broker: Inconsistent group protocol'), /stop every old member first/);
    assert.match(
      adviceFor('kafka server: The provider group protocol type is incompatible with the other members'),
      /Consumer\.Group\.Rebalance\.GroupStrategies.*deploy with both/,
    );
  });
});

describe('KafkaJS', () => {
  it('shows the members of the last rebalance, from several logs', () => {
    const [{ rounds }] = open(
      `${joined(0, 'a', [0])}\n${joined(30, 'a', [0, 1])}`,
      joined(30, 'b', [2]),
      joined(0, 'c', [1]),
    );
    assert.deepEqual(holdings(rounds[0]).sort(), [
      [`a-${UUID}`, { t: [0, 1] }],
      [`b-${UUID}`, { t: [2] }],
    ]);
  });

  it('gives a connection’s error to the group that the next line names', () => {
    const error = 'The coordinator is not aware of this member';
    const groups = open(
      [
        joined(0, 'a', [0], 'first'),
        joined(1, 'b', [0], 'second'),
        kafkaJs(40, '[Connection] Response Heartbeat(key: 12, version: 3)', { clientId: 'a', error }),
        kafkaJs(40, `[Runner] ${error}, re-joining the group`, { groupId: 'first', memberId: `a-${UUID}`, error }),
      ].join('\n'),
    );
    assert.deepEqual(
      groups.map((group) => [group.groupId, diagnose(group).map(({ code }) => code)]),
      [
        ['first', ['member-evicted']],
        ['second', []],
      ],
    );
  });
});

describe('kafka-go', () => {
  it('the leader’s log has each generation and its plan', () => {
    const [{ rounds }] = open(fixtureText('incidents/kafka-go-frozen/invoice-a.log'));
    assert.deepEqual(
      rounds.map(({ generation, protocol, members }) => [generation, protocol, members.length]),
      [1, 2, 3, 2, 3].map((count, i) => [i + 1, 'range', count]),
    );
    const byName = holdings(rounds[4]).sort(([a], [b]) => a.localeCompare(b));
    assert.deepEqual(byName.flatMap(([, { invoices }]) => invoices).sort(), [0, 1, 2, 3, 4, 5]);
  });

  it('one failed search for the coordinator of a new cluster is no warning', () => {
    const [group] = open(fixtureText('reports/kafka-go-new-cluster.log'));
    assert.deepEqual(
      diagnose(group).map(({ code, severity }) => [code, severity]),
      [['coordinator-unavailable', 'info']],
    );
  });

  it('reads the default member id, which has spaces and slashes', () => {
    const id = `app@host (github.com/segmentio/kafka-go)-${UUID}`;
    const [{ rounds }] = open(
      `joined group g as member ${id} in generation 2\nusing 'range' balancer to assign group, g\nfound member: ${id}/[]byte(nil)\n` +
        `assigned member/topic/partitions ${id}/t/[0 1]\njoinGroup succeeded for response, g.  generationID=2, memberID=${id}\n`,
    );
    assert.deepEqual(holdings(rounds[0]), [[id, { t: [0, 1] }]]);
  });
});

describe('a recorded group in which no member failed', () => {
  const FOLDERS = ['aiokafka-sticky', 'kafka-python-sticky', 'librdkafka-cooperative', 'mixed-sticky'];
  for (const folder of FOLDERS) {
    it(`${folder}: the events of its logs raise no warning, alone or together`, () => {
      const logs = filesOf(folder)
        .filter((file) => /^\D.*\.log$/.test(file))
        .map((file) => fixtureText(`${folder}/${file}`));
      for (const files of [...logs.map((log) => [log]), logs]) {
        // Some of these groups have faults in their subscriptions, which are findings of rounds.
        const alarms = open(...files).flatMap((group) => diagnose({ ...group, rounds: [] }).filter(isAlarm));
        assert.deepEqual(alarms, []);
      }
    });
  }
});

describe('a line that says how long a join took', () => {
  const messagesOf = (text: string) =>
    open(text).flatMap((group) => diagnose(group).map(({ title, details }) => `${title} ${details[0]}`));

  it('is a slow rebalance in KafkaJS’s log, if it took over 20 s', () => {
    const line = (duration: number) => kafkaJs(40, 'Consumer has joined the group', { groupId: 'g', duration });
    assert.match(messagesOf(line(31_000)).join(), /^A rebalance took 31 s\. It began at 2026-03-09 08:15:09\.000Z/);
    assert.deepEqual(messagesOf(line(3000)), []);
  });

  it('is a slow rebalance in librdkafka’s log of requests', () => {
    const line = `${RD}b:9092/1: Received JoinGroupResponse (v5, 90 bytes, CorrId 7, rtt 45000.12ms)`;
    assert.match(messagesOf(line).join(), /^A rebalance took 45 s/);
  });
});

describe('a member’s own log with an empty assignment', () => {
  it('shows an idle member, unless a later rebalance gives it partitions', () => {
    assert.deepEqual(codesOf(joined(1, 'b', [])), ['idle-member']);
    assert.deepEqual(codesOf([joined(1, 'b', []), joined(9, 'b', [0])].join('\n')), []);
  });
});

describe('librdkafka’s log', () => {
  const timedOut = (error: string) =>
    `${RD}Consumer group session timed out (in join-state steady) after 45000 ms without a successful response from the group coordinator (broker 2, last error was ${error}): revoking assignment and rejoining group`;

  it('blames the connection for a session that ended, if its last error does', () => {
    assert.deepEqual(codesOf(timedOut('Local: Broker transport failure')), ['coordinator-unavailable']);
    assert.match(diagnose(open(timedOut('Success'))[0])[0].title, /for 45 s \(session\.timeout\.ms\)/);
  });

  it('does not hide a coordinator’s move behind the session that it ended', () => {
    const codes = codesOf(`${timedOut('Success')}\n${RD}KafkaError{code=NOT_COORDINATOR}`);
    assert.deepEqual(codes.sort(), ['coordinator-unavailable', 'session-timeout']);
  });

  it('has a loop only if each poll timeout can have followed from the last', () => {
    const every = (seconds: number) =>
      [0, 1, 2].map((i) => MAXPOLL_LOGGED.replace('1773044100', String(1773044100 + i * seconds))).join('\n');
    assert.deepEqual(codesOf(every(40)), ['poll-timeout']);
    assert.deepEqual(codesOf(every(310)), ['rebalance-loop']);
  });

  it('is read with the no-break spaces of a web page', () => {
    assert.deepEqual(codesOf(MAXPOLL_LOGGED.replaceAll(' ', '\u00a0')), ['poll-timeout']);
  });
});

it('kafka-python has its coordinator back when a heartbeat succeeds', () => {
  const log =
    'WARNING:kafka.coordinator:Coordinator unknown during heartbeat -- will retry\nINFO:kafka.coordinator:Heartbeat successful\n';
  assert.deepEqual(
    eventsOf(log).map(({ kind }) => kind),
    ['coordinator-unavailable', 'coordinator-found'],
  );
});

it('KafkaJS’s crash for want of a coordinator is a warning, and not one failed try', () => {
  const crash = '[Consumer] Crash: KafkaJSGroupCoordinatorNotFound: Failed to find group coordinator';
  const findings = diagnose(open(kafkaJs(1, crash, { groupId: 'g' }))[0]);
  assert.deepEqual(
    findings.map(({ severity, code }) => [severity, code]),
    [['warning', 'coordinator-unavailable']],
  );
});

it('a JoinGroup that times out is a slow rebalance, unless connections fail too', () => {
  const timedOut = `${RD}GroupCoordinator/1: Timed out JoinGroupRequest in flight (after 60010ms, timeout #0)`;
  const refused = `${RD}GroupCoordinator: b:9092: Connect to ipv4#192.0.2.1:9092 failed: Connection refused`;
  assert.deepEqual(codesOf(timedOut), ['slow-rebalance']);
  assert.deepEqual(codesOf(`${timedOut}\n${refused}`), ['coordinator-unavailable']);
});

it('librdkafka has lost its coordinator when a SyncGroup times out', () => {
  const timedOut = `${RD}GroupCoordinator/1: Timed out SyncGroupRequest in flight (after 48010ms, timeout #0)`;
  assert.deepEqual(
    eventsOf(timedOut).map(({ kind, cause }) => [kind, cause]),
    [['coordinator-unavailable', null]],
  );
});
