import assert from 'node:assert/strict';
import { reasonForRound } from '../../src/core/model/events';
import { diagnose } from '../../src/core/diagnose/diagnose';
import { idPrefix } from '../../src/core/model/member';
import type { Group } from '../../src/core/model/model';
import { sizeOf } from '../../src/core/model/partitions';
import { topicsIn } from '../../src/core/model/round';
import { eventFromMemberReason } from '../../src/core/protocol/reasons';
import { FORMATS } from '../../src/export/export';
import { selectRound } from '../../src/export/selection';
import { writeSnapshot } from '../../src/snapshot/write-snapshot';
import { FOLDERS, groupOf, open, roundOf, truthOf } from '../support/fixtures';
import { capturesOf, fullGroups, idOf, taken, unveiled } from '../support/snapshots';
import * as wire from '../support/wire';

const redacted = (groups: Group[]) => open(writeSnapshot(taken(groups, true)));

function everyExport(groups: Group[]): string {
  const views = taken(groups, true).map((group) => selectRound(group));
  return unveiled(Object.values(FORMATS).reduce((all, { render }) => all + render(views), ''));
}

/** Members are told by their place in the round, which redaction keeps. */
const findingsOf = (group: Group) =>
  diagnose(group)
    .map(({ code, severity, isPast, round, members, partitions }) => {
      const places = members.map((id) => (round?.members ?? group.events).findIndex(({ memberId }) => memberId === id));
      return [group.rounds.indexOf(round), code, severity, isPast, places.sort(), sizeOf(partitions)].join(' ');
    })
    .sort();

const shapesOf = ({ rounds }: Group) =>
  rounds
    .flatMap(({ members }) => members.flatMap(({ subscription, assignment }) => [subscription, assignment]))
    .map((sent) => [sent?.value?.version, sent?.value?.userData?.layout, sent?.fault?.field, sent?.isCut || false]);

const namesIn = ({ groupId, rounds }: Group) => [
  groupId,
  ...rounds.flatMap((round) => [
    ...topicsIn(round),
    ...round.members.flatMap((m) => [idPrefix(m.memberId) ?? m.memberId, m.clientId, m.groupInstanceId, m.host]),
  ]),
];

describe('redaction', () => {
  for (const folder of FOLDERS) {
    it(`leaves no name of ${folder}, and the same findings`, () => {
      const captures = capturesOf(folder);
      const names = new Set([...Object.keys(truthOf(folder).topics), ...captures.flat(2).flatMap(namesIn)]);
      for (const groups of captures) {
        // One topic is called events, as a key of every snapshot is.
        const text = everyExport(groups).replaceAll('"events":[', '');
        const fields = redacted(groups).flatMap(namesIn);
        // A name of one letter is in any text.
        assert.deepEqual(
          [...names].filter((name) => name && (name.length > 1 ? text : fields).includes(name)),
          [],
        );
        assert.deepEqual(redacted(groups).map(findingsOf), groups.map(findingsOf));
        assert.deepEqual(redacted(groups).map(shapesOf), groups.map(shapesOf));
      }
    });
  }

  it('reaches every field, and names that only free text has', () => {
    assert.doesNotMatch(everyExport(fullGroups()), /acme/);
    const [group] = redacted(fullGroups());
    const { rounds, notes, snapshot } = group;
    assert.equal(
      reasonForRound(group, rounds[1]),
      `removing member ${idOf('client-4', 4)}; client reason: cached metadata has changed from {…=3}`,
    );
    assert.deepEqual([notes, snapshot!.isRedacted], [['The size and the lag of … are not known. … refused.'], true]);
  });

  it('keeps the events in which a loop is found, and hides a topic that is named like one of them', () => {
    const rounds = [1, 2, 3, 4].map((generation) =>
      roundOf('range', { [idOf('a', 0)]: { topics: ['registry'] } }, { generation }),
    );
    const events = rounds.map(({ generation }) =>
      generation % 2
        ? eventFromMemberReason('member-rejoined', 'pro-actively leaving {registry=3}', {
            clientId: 'worker',
            generation,
          })
        : eventFromMemberReason('member-left', 'pro-actively leaving', { memberId: idOf('a', 0), generation }),
    );
    const before = { ...groupOf(...rounds), events };
    const [after] = redacted([before]);
    assert.equal(reasonForRound(after, after.rounds[0]), 'client-2 rejoined, saying: pro-actively leaving {topic-1=3}');
    assert.deepEqual(findingsOf(after), findingsOf(before));
    assert.match(findingsOf(after).join(), /rebalance-loop/);
  });

  it('gives a name one alias everywhere, in the order in which Java sorts', () => {
    const topics = ['b', 'a10', 'a2', 'Z', 'c', 'd', 'e', 'f', 'g', 'h'];
    const member = { topics, owned: { a2: [1] }, userData: wire.sticky({ Z: [0] }, 1), assigned: { b: [2] } };
    const round = roundOf('sticky', { [idOf('pod', 1)]: { ...member, groupInstanceId: 'pod' } });
    const [{ memberId, groupInstanceId, subscription, assignment }] = redacted([groupOf(round)])[0].rounds[0].members;
    const { ownedPartitions, userData, ...sent } = subscription!.value!;
    assert.deepEqual([memberId, groupInstanceId], [idOf('client-1', 1), 'client-1']);
    assert.deepEqual(sent.topics.slice(0, 4), ['topic-04', 'topic-02', 'topic-03', 'topic-01']);
    assert.deepEqual(
      [ownedPartitions, userData!.partitions, assignment!.value!.partitions].map((list) => list![0].topic),
      ['topic-03', 'topic-01', 'topic-04'],
    );
  });

  function assertHides(protocol: string, metadata: Uint8Array) {
    const group = groupOf(roundOf(protocol, { m: { topics: [], metadata } }));
    const [after] = redacted([group]);
    const { bytes } = after.rounds[0].members[0].subscription!;
    assert.doesNotMatch(Buffer.from(bytes).toString('latin1'), /[QXZJ]{3}/, Buffer.from(metadata).toString('hex'));
    assert.deepEqual(shapesOf(after)[0].slice(1), shapesOf(group)[0].slice(1), Buffer.from(metadata).toString('hex'));
  }

  it('hides bytes that are cut or garbled at any place, and keeps the field at fault', () => {
    const claim = { QXZJQXZJ: [0, 1], JZXQJZ: [2] };
    const topics = Object.keys(claim);
    const whole = wire.subscription({ topics, userData: wire.sticky(claim, 4), owned: claim, rack: 'ZZZZQ' });
    for (let at = 0; at < whole.length; at++) {
      assertHides('sticky', whole.subarray(0, at));
      assertHides('sticky', whole.subarray(at));
      for (const byte of [0, 3, 0xff]) assertHides('sticky', whole.with(at, byte));
    }
  });

  it('hides user data of any other assignor, and the fields of a newer version', () => {
    const secret = Buffer.from('QXZJQXZJQXZJQXZJ');
    const streams = [
      wire.cat(wire.int32(11), wire.int32(11), secret),
      wire.cat(wire.int32(2), secret, wire.array([]), wire.array([]), wire.bytes(secret)),
    ];
    for (const protocol of ['stream', 'custom', 'cooperative-sticky']) {
      for (const userData of [secret, secret.subarray(0, 4), ...streams])
        assertHides(protocol, wire.subscription({ topics: ['t'], userData }));
      assertHides(protocol, wire.cat(wire.subscription({ version: 9, topics: ['t'] }), secret));
      assertHides(protocol, secret);
    }
  });
});
