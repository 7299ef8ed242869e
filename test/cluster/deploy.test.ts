// Real rolling restarts of real Java consumers. Given the ids that occurred, the preview must be the broker's own record.
import { AssignerProtocol } from 'kafkajs';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Broker, startBroker } from '../rig/kafka/broker';
import { type Assignor, ASSIGNOR_CLASSES } from '../rig/kafka/java';
import { type Member, startMember } from '../rig/kafka/member';
import { runTool } from '../rig/kafka/tools';
import { waitFor } from '../rig/kafka/wait';
import { cli, cliJson } from '../support/cli';
import { sorted } from '../support/wire';

interface Version {
  assignors: Assignor[];
  topics?: string[];
  version?: string;
}

interface Scenario {
  from: Version;
  to: Version;
  isStatic?: boolean;
  flags: string;
  /** What Kubernetes does under those flags: + starts a new pod, and a digit stops that old one. */
  moves: string;
}

const TOPICS = { orders: 7, payments: 4, audit: 3 };
const USUAL = ['orders', 'payments'];

const SCENARIOS: Record<string, Scenario> = {
  'eager, with a surge and a new topic': {
    from: { assignors: ['sticky'] },
    to: { assignors: ['sticky'], topics: [...USUAL, 'audit'] },
    flags: '--max-surge 1 --max-unavailable 0 --order 0 --new-topics orders,payments,audit --partitions audit=3',
    moves: '+0+2+1',
  },
  'cooperative, from an older client': {
    from: { assignors: ['cooperative-sticky'], version: '3.9.1' },
    to: { assignors: ['cooperative-sticky'] },
    flags: '--max-surge 1 --max-unavailable 34% --leader java-3.9 --new-client java-4.4',
    moves: '2+1+0+',
  },
  'from Java’s default to cooperative': {
    from: { assignors: ['range', 'cooperative-sticky'] },
    to: { assignors: ['cooperative-sticky'] },
    flags: '--assignors range,cooperative-sticky --new-assignors cooperative-sticky',
    moves: '+2+1+0',
  },
  'static, with a vote that turns': {
    from: { assignors: ['range', 'sticky'] },
    to: { assignors: ['sticky', 'range'] },
    isStatic: true,
    flags: '--assignors range,sticky --new-assignors sticky,range',
    moves: '2+1+0+',
  },
  'static, with a new topic that nobody gets': {
    from: { assignors: ['cooperative-sticky'] },
    to: { assignors: ['cooperative-sticky'], topics: [...USUAL, 'audit'] },
    isStatic: true,
    flags: '--new-topics orders,payments,audit --partitions audit=3',
    moves: '1+0+',
  },
  'static, with a topic dropped': {
    from: { assignors: ['sticky'] },
    to: { assignors: ['sticky'], topics: ['orders'] },
    isStatic: true,
    flags: '--new-topics orders',
    moves: '1+0+',
  },
};

describe('a real deploy', function () {
  this.timeout(600_000);
  let broker: Broker;
  const outcomes = new Map<string, { memberIds: string[]; groupId: string } | Error>();
  let records;

  /** Leaves a snapshot from before the deploy, and gives the new members' ids. */
  async function roll(groupId: string, { from, to, isStatic, moves }: Scenario): Promise<string[]> {
    const pods = new Map<string, Member>();
    const syncedAt = ({ logFile }: Member) =>
      readFileSync(logFile, 'utf8')
        .match(/synced group in generation Generation\{generationId=\d+/g)
        ?.at(-1);
    async function settle() {
      const isWhole = ({ state, members }) => {
        const owned = members.flatMap(({ assignment }) =>
          Object.entries(assignment).flatMap(([topic, all]) => all.map((p) => `${topic}-${p}`)),
        );
        const sizes = [...new Set(owned.map((each) => each.split('-')[0]))].map((topic) => TOPICS[topic]);
        const held = [...pods.values()].flatMap((pod) => pod.partitions());
        return (
          state === 'Stable' &&
          members.length === pods.size &&
          owned.length === sizes.reduce((a, b) => a + b, 0) &&
          owned.sort().join() === held.sort().join() &&
          new Set([...pods.values()].map(syncedAt)).size === 1
        );
      };
      return broker.waitForGroup(groupId, isWhole, `${pods.size} settled members`);
    }
    async function start(clientId: string, { assignors, topics = USUAL, version }: Version, instanceId?: string) {
      const properties = {
        'partition.assignment.strategy': assignors.map((name) => ASSIGNOR_CLASSES[name]).join(),
        'session.timeout.ms': '120000',
        // A handover must not begin before every member has been told of the round before it.
        'rig.revoke.ms': assignors.join() === 'cooperative-sticky' ? '1000' : '0',
      };
      pods.set(
        clientId,
        await startMember(broker, {
          group: groupId,
          clientId,
          instanceId,
          topics,
          assignor: assignors[0],
          version,
          properties,
        }),
      );
      return (await settle()).members.find(({ memberId }) => memberId.startsWith(`${instanceId ?? clientId}-`))!
        .memberId;
    }

    try {
      for (const digit of moves.match(/\d/g)!.sort()) await start(digit, from, isStatic ? `pod-${digit}` : undefined);
      const source = ['--bootstrap-server', broker.bootstrap, '--group', groupId, '--history'];
      assert.equal((await cli(['snapshot', ...source, '--output', join(broker.folder, groupId)])).status, 0);
      const memberIds: string[] = [];
      for (const [i, move] of [...moves].entries()) {
        if (move === '+') memberIds.push(await start(`v2-${i}`, to, isStatic ? `pod-${moves[i - 1]}` : undefined));
        else {
          await pods.get(move)!.stop();
          pods.delete(move);
          if (!isStatic) await settle();
        }
      }
      return memberIds;
    } finally {
      // Killed, so that they leave no more rounds behind.
      await Promise.all([...pods.values()].map((pod) => pod.kill()));
    }
  }

  before(async () => {
    broker = await startBroker();
    await broker.createTopics(TOPICS);
    const waiting = Object.keys(SCENARIOS).map((name, i) => [name, `deploy-${i}`]);
    const work = async () => {
      for (let next = waiting.shift(); next; next = waiting.shift()) {
        const [name, groupId] = next;
        outcomes.set(
          name,
          await roll(groupId, SCENARIOS[name]).then(
            (memberIds) => ({ memberIds, groupId }),
            (error) => error,
          ),
        );
      }
    };
    await Promise.all([work(), work(), work()]);
    const formatter = ['--formatter', 'org.apache.kafka.tools.consumer.GroupMetadataMessageFormatter'];
    const dump = await waitFor(
      'the records',
      () =>
        runTool(
          broker,
          'ConsoleConsumer',
          '--topic',
          '__consumer_offsets',
          '--from-beginning',
          '--timeout-ms',
          '4000',
          ...formatter,
        ),
      Boolean,
    );
    records = JSON.parse(`[${dump.trim().replaceAll('}{"key"', '},{"key"')}]`);
  });

  after(() => broker?.stop());

  for (const [name, { flags }] of Object.entries(SCENARIOS)) {
    it(name, async () => {
      const outcome = outcomes.get(name)!;
      if (outcome instanceof Error) throw outcome;
      const { groupId, memberIds } = outcome;
      const args = [
        'deploy',
        join(broker.folder, groupId),
        ...flags.split(' '),
        '--member-ids',
        memberIds.join(),
        '--no-compare',
      ];
      const [{ steps, exact, caveats }] = (await cliJson(args)).groups;

      // A static member's return is recorded too, under the generation that it finds.
      const recorded = records.filter(({ key }) => key.data.group === groupId).map(({ value }) => value.data);
      const oldIds = Object.keys(steps[0].assignment).sort().join();
      const settled = recorded.findLastIndex(
        ({ members }) =>
          members
            .map(({ memberId }) => memberId)
            .sort()
            .join() === oldIds,
      );
      const real = recorded.slice(settled + 1).map(({ generation, protocol, leader, members }, i) => ({
        generation: generation === recorded[settled + i].generation ? null : generation,
        protocol,
        leader,
        assignment: Object.fromEntries(
          members.map(({ memberId, assignment }) => [
            memberId,
            sorted(AssignerProtocol.MemberAssignment.decode(Buffer.from(assignment, 'base64'))!.assignment),
          ]),
        ),
      }));
      // Where the member then turns that assignment down and joins again, the preview has the two as one step.
      const idsOf = (step) =>
        Object.keys(step?.assignment ?? {})
          .sort()
          .join();
      const expected = real.filter((step, i) => step.generation !== null || idsOf(step) !== idsOf(real[i + 1]));
      assert.ok(expected.length >= memberIds.length);
      assert.deepEqual(
        steps
          .slice(1)
          .map(({ generation, protocol, leader, assignment }) => ({ generation, protocol, leader, assignment })),
        expected,
      );
      assert.ok(exact, caveats.join());
    });
  }
});
