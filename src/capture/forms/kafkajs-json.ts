// What KafkaJS's admin.describeGroups() returns, through JSON.stringify.
import * as v from 'valibot';
import type { DocumentForm } from '../form';
import { jsonAt, unwrapJson } from '../text/log-lines';

const Bytes = v.pipe(
  v.object({ data: v.array(v.number()) }),
  v.transform(({ data }) => ({ bytes: Uint8Array.from(data) })),
);

const Description = v.object({
  groupId: v.string(),
  state: v.string(),
  protocolType: v.string(),
  protocol: v.string(),
  members: v.array(
    v.object({
      memberId: v.string(),
      clientId: v.string(),
      clientHost: v.string(),
      memberMetadata: Bytes,
      memberAssignment: Bytes,
    }),
  ),
});

export const readKafkaJsJson: DocumentForm = (evidence, content) => {
  const text = content.includes('\\"protocolType')
    ? content
        .split('\n')
        .map((line) => unwrapJson(line, /protocolType/))
        .join('\n')
    : content;
  // Each group is found by itself, so that it may stand alone, in a list, or in a log line.
  const starts = [...text.matchAll(/\{\s*(?:"errorCode": ?\d+,\s*)?"groupId"(?=:[^{]{1,2000}"protocolType")/g)];
  starts.forEach(({ index }, i) => {
    const { success, output } = v.safeParse(Description, jsonAt(text.slice(index, starts[i + 1]?.index), 0));
    if (!success)
      return void evidence.problems.add(
        `The JSON in ${evidence.name} is cut short, or lacks members’ bytes. Save all of JSON.stringify’s output.`,
      );
    const { groupId, state, protocolType, protocol, members } = output;
    evidence.mention({ groupId, state });
    // Only a stable group has metadata.
    const seen = members.map(({ memberMetadata: metadata, memberAssignment: assignment, clientHost: host, ...ids }) => {
      return { ...ids, host, ...(state === 'Stable' && { metadata, assignment }) };
    });
    if (seen.length > 0) evidence.see(groupId, { protocolType, protocol: protocol || null, hasAllMembers: true }, seen);
  });
};
