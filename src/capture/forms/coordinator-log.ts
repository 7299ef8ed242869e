// A broker's own log, old coordinator or new: when each rebalance happened and why, but not who got what.
// Its MemberMetadata lines are passed over. They appear when a coordinator loads history, and are not present members.
import type { LogForm } from '../form';

const PREPARING =
  /Preparing to rebalance group (.{0,500}?) in state \w+ with old generation (\d+)(?: \(__consumer_offsets-\d+\))? \(reason: (.*)/;
const STABILIZED =
  /Stabilized group (.{0,500}?) generation (\d+)(?: \(__consumer_offsets-\d+\))?(?: with (\d+) members)?/;
const ASSIGNED = /Assignment received from leader (?:(.{0,500}?) )?for group (.{0,500}?) for generation (\d+)/;
const LEFT =
  /Member (.{0,2000}?) has left group through explicit `LeaveGroup` request(; client reason: .*?)(?: \([\w.]+\))?$/;
const KIP_848 = /\[GroupId (.{0,500}?)\] Computed a new target assignment/;

export const coordinatorLog: LogForm = {
  marker:
    /Preparing to rebalance group |Stabilized group |Assignment received from leader |has left group through |Computed a new target assignment/,
  start(evidence) {
    // A rebalance can end with the group empty, and is then no round. So its reason waits for it to stabilise.
    const reasons = new Map<string, string>();
    // The new coordinator gives a leaving member's reason on the line before.
    let left: RegExpExecArray | null = null;
    return {
      read(line) {
        left = LEFT.exec(line) ?? left;
        const preparing = PREPARING.exec(line);
        if (preparing) {
          const reason = withinBrackets(preparing[3]);
          const why = left && reason.includes(left[1]) && !reason.includes('client reason') ? left[2] : '';
          reasons.set(`${Number(preparing[2]) + 1} ${preparing[1]}`, why ? reason.replace(/\.$/, '') + why : reason);
        }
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
