// What KafkaJS's admin.describeGroups() returns, through JSON.stringify.
import * as v from 'valibot';
import type { DocumentForm } from '../form';
import { parseJsonObjectAt, parseJson, unwrapJson } from '../../io/json';

const BufferSchema = v.pipe(
  v.object({ data: v.array(v.number()) }),
  v.transform(({ data }) => ({ bytes: Uint8Array.from(data) })),
);

const DescriptionSchema = v.object({
  groupId: v.string(),
  state: v.string(),
  protocolType: v.string(),
  protocol: v.string(),
  members: v.array(
    v.object({
      memberId: v.string(),
      clientId: v.string(),
      clientHost: v.string(),
      memberMetadata: BufferSchema,
      memberAssignment: BufferSchema,
    }),
  ),
});

export const readKafkaJsJson: DocumentForm = (evidence, content) => {
  if (!content.includes('memberMetadata') && !/protocolType\\*": ?\\*"[^]{0,200}members\\*": ?\[\s*\]/.test(content))
    return;
  const descriptions = possibleDescriptionsIn(content).flatMap((value) =>
    v.is(DescriptionSchema, value) ? v.parse(DescriptionSchema, value) : [],
  );
  for (const { groupId, state, protocolType, protocol, members } of descriptions) {
    evidence.addFacts({ groupId, state });
    // Only a stable group has metadata.
    const seen = members.map(({ memberMetadata: metadata, memberAssignment: assignment, clientHost: host, ...ids }) => {
      return { ...ids, host, ...(state === 'Stable' && { metadata, assignment }) };
    });
    if (seen.length > 0)
      evidence.addRound(groupId, { protocolType, protocol: protocol || null, hasAllMembers: true }, seen);
  }
  if (evidence.isEmpty && content.includes('clientHost')) {
    evidence.problems.add(
      `The JSON in ${evidence.fileName} is cut short, or lacks members’ bytes. Save all of JSON.stringify’s output.`,
    );
  }
};

/**
 * The JSON values that may describe a group. The file may be the whole result, its list of groups, or other text with
 * groups in it.
 */
function possibleDescriptionsIn(content: string): unknown[] {
  const whole = parseJson(content);
  const listed = v.is(v.object({ groups: v.array(v.unknown()) }), whole) ? whole.groups : [whole].flat();
  if (listed.some((value) => v.is(DescriptionSchema, value))) return listed;
  const text = content
    .split('\n')
    .map((line) => unwrapJson(line, /protocolType/))
    .join('\n');
  const starts = [...text.matchAll(/\{\s*(?:"errorCode": ?\d+,\s*)?"groupId"(?=:[^{]{1,2000}"protocolType")/g)];
  return starts.map(({ index }, i) => parseJsonObjectAt(text.slice(index, starts[i + 1]?.index), 0));
}
