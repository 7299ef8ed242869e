import type { DenseGroup } from './dense-group';

export type ClaimRule = 'each-partition' | 'all-stand';

/** What is left of the claims once the leader has settled their conflicts. */
export interface Standing {
  /** By member. */
  kept: Int32Array[];
  /** By partition: 1 where claims tied, so that nobody can be trusted to have let go. */
  isTied: Uint8Array;
  /** By partition: an earlier owner, who is first in line if it has to move, or -1. Only the general algorithm asks. */
  runnersUp(): Int32Array;
}

/** Each partition goes to its newest claim, however old that is. A tie voids both. */
export function rankClaims(group: DenseGroup): Standing {
  const { space, members, order } = group;
  const latest = new Int32Array(space.size).fill(-1);
  const stands = new Uint8Array(space.size);
  const isTied = new Uint8Array(space.size);
  for (const member of order) {
    const { claim, generation } = members[member];
    for (const partition of claim ?? []) {
      const rival = latest[partition];
      // Java judges the rival by its header alone, so the outcome can depend on who comes first.
      const lead = rival < 0 ? 1 : (generation ?? -1) - members[rival].headerGeneration;
      if (lead < 0) continue;
      if (lead === 0) isTied[partition] = 1;
      if (lead === 0 || rival !== member) stands[partition] = Number(lead > 0);
      latest[partition] = member;
    }
  }
  const kept = members.map(({ claim }, member) =>
    (claim ?? new Int32Array()).filter((partition) => {
      if (latest[partition] !== member || !stands[partition]) return false;
      stands[partition] = 0;
      return space.countOf(space.topicOf(partition)) > 0;
    }),
  );
  return { kept, isTied, runnersUp: () => newestStaleClaims(group) };
}

function newestStaleClaims({ space, members, order }: DenseGroup): Int32Array {
  const generations = members.map(({ generation }) => generation ?? -1);
  const highest = generations.reduce((a, b) => Math.max(a, b), -1);
  const runnersUp = new Int32Array(space.size).fill(-1);
  for (const member of order.filter((each) => generations[each] < highest)) {
    for (const partition of members[member].claim ?? []) {
      const rival = runnersUp[partition];
      if (rival < 0 || generations[member] > generations[rival]) runnersUp[partition] = member;
    }
  }
  return runnersUp;
}
