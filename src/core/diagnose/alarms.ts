import type { Group } from '../group/model';
import { roundKey } from '../group/round';
import { diagnoseRound } from './diagnose';
import type { Finding } from './finding';

/** Tells the errors and warnings that are news from those that have stood since the last reading. */
export class Alarms {
  private standing = new Set<string>();
  private newest: string | undefined;

  /** Rounds from before the last reading are no news, even if they have only just been read. */
  newIn({ rounds }: Group): Finding[] {
    // A look that has been replaced by its record is not found. Then only the newest round is known to count.
    const since = rounds.slice(rounds.findLastIndex((round) => roundKey(round) === this.newest));
    const news = new Map<string, Finding>();
    for (const round of since) {
      const alarms = diagnoseRound(round).filter(({ severity }) => severity !== 'info');
      const keyed = new Map(alarms.map((alarm) => [JSON.stringify([alarm.code, alarm.members.toSorted()]), alarm]));
      for (const [key, alarm] of keyed) if (!this.standing.has(key)) news.set(key, alarm);
      this.standing = new Set(keyed.keys());
      this.newest = roundKey(round);
    }
    return [...news.values()];
  }
}
