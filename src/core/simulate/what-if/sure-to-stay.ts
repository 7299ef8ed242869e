// Some leaders' plans differ from run to run. A preview then shows one plan, and says which part of it holds in every run.
import { RANDOM_PLAN } from '../../clients/assign';
import { plural } from '../../words';
import { type Holdings, NO_PARTITIONS, without } from '../holdings';
import { caveatAboutNewIds } from './caveats';
import { loadsOf } from './figures';
import type { PlayedRebalance, PlayedScenario } from './play';

export function isRandom(rebalances: readonly PlayedRebalance[]): boolean {
  return rebalances.some(({ plans }) => plans.some((plan) => plan.isRandom));
}

/**
 * By member id: the partitions that the member has now, and keeps in every run of the real leader. Null if the plan is
 * not random, or if they are not known. `caveats` are those of the preview.
 */
export function sureToStay(played: PlayedScenario, caveats: readonly string[]): Holdings | null {
  const { rebalances, scenario, before, simulator } = played;
  if (!isRandom(rebalances)) return null;
  // Any other caveat means that the leader or its input may not be what was played, and then nothing is sure.
  const allowed = [RANDOM_PLAN, caveatAboutNewIds(played)];
  if (!caveats.every((caveat) => allowed.includes(caveat))) return null;
  // What a plan is sure of holds only for its own input, so a second rebalance needs a first that has only one outcome.
  if (rebalances.length > 1 && (scenario.add || isRandom(rebalances.slice(0, -1)))) return null;

  const { space } = simulator.start;
  const staying = new Map(before);
  for (const { plans, after } of rebalances) {
    const partitions = plans[0].sureToStay();
    if (!partitions) return null;
    const isSure = new Uint8Array(space.total);
    for (const partition of space.numbersOf(partitions)) isSure[partition] = 1;
    for (const [memberId, had] of staying) {
      const kept = without(had, without(had, after.get(memberId) ?? NO_PARTITIONS));
      staying.set(
        memberId,
        kept.filter((partition) => isSure[partition] === 1),
      );
    }
  }
  return staying;
}

export function sureToStayInWords(staying: Holdings, before: Holdings): string {
  const countOf = (holdings: Holdings): number => loadsOf(holdings).reduce((sum, load) => sum + load, 0);
  const count = countOf(staying);
  if (count === 0) return 'No partition is known to stay with its owner in every run.';
  const share = `${count.toLocaleString('en-US')} of ${plural(countOf(before), 'partition')}`;
  return `${share} ${count === 1 ? 'is sure to stay with its owner' : 'are sure to stay with their owners'} in every run.`;
}
