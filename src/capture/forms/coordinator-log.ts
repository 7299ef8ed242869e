// A broker's own log, old coordinator or new: when each rebalance happened and why, but not who got what.
// Its MemberMetadata lines are passed over. They appear when a coordinator loads history, and are not present members.
import type { LogForm } from '../form';

const PREPARING =
  /Preparing to rebalance group (.{0,500}?) in state \w+ with old generation (\d+)(?: \(__consumer_offsets-\d+\))? \(reason: (.*)/;
const STABILIZED =
  /Stabilized group (.{0,500}?) generation (\d+)(?: \(__consumer_offsets-\d+\))?(?: with (\d+) members)?/;
const ASSIGNED = /Assignment received from leader (?:(.{0,500}?) )?for group (.{0,500}?) for generation (\d+)/;
const KIP_848 = /\[GroupId (.{0,500}?)\] Computed a new target assignment/;

export const coordinatorLog: LogForm = {
  marker:
    /Preparing to rebalance group |Stabilized group |Assignment received from leader |Computed a new target assignment/,
  start(evidence) {
    // A rebalance can end with the group empty, and is then no round. So its reason waits for it to stabilise.
    const reasons = new Map<string, string>();
    return {
      read(line) {
        const preparing = PREPARING.exec(line);
        if (preparing) reasons.set(`${Number(preparing[2]) + 1} ${preparing[1]}`, withinBrackets(preparing[3]));
        const [, groupId, generation, size] = STABILIZED.exec(line) ?? [];
        if (generation) {
          evidence.see(groupId, {
            generation: Number(generation),
            reason: reasons.get(`${generation} ${groupId}`) ?? null,
            memberCount: size ? Number(size) : null,
          });
        }
        const assigned = ASSIGNED.exec(line);
        if (assigned) evidence.see(assigned[2], { generation: Number(assigned[3]), leader: assigned[1] ?? null });
        const modern = KIP_848.exec(line);
        if (modern) evidence.mention({ groupId: modern[1], isKip848: true });
      },
    };
  },
};

/** Up to the bracket that closes one opened before the text. */
function withinBrackets(text: string): string {
  let depth = 1;
  for (let at = 0; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (depth === 0) return text.slice(0, at);
  }
  return text;
}
