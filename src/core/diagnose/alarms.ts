import type { Group } from '../group/model';
import { roundKey } from '../group/round';
import { diagnose } from './diagnose';
import type { Finding } from './finding';

/** Tells the errors and warnings that are news from those that a watcher has had already. */
export class Alarms {
  private readonly told = new Set<string>();
  private newest: string | undefined;

  /** Rounds from before the last reading are no news, even if they have only just been read. */
  newIn(group: Group): Finding[] {
    const since = group.rounds.slice(
      Math.max(
        0,
        group.rounds.findLastIndex((round) => roundKey(round) === this.newest),
      ),
    );
    this.newest = since.map(roundKey).at(-1);
    return diagnose(group).filter(({ severity, code, members, round }) => {
      const key = JSON.stringify([code, members.toSorted()]);
      return severity !== 'info' && since.includes(round) && !this.told.has(key) && this.told.add(key);
    });
  }
}
