import type { Group } from '../model/model';
import { roundKey } from '../model/round';
import { RoundCache } from '../model/round-cache';
import { alarmsSince } from './diagnose';
import type { Finding } from './finding';

const LOOP_CODE = 'rebalance-loop';

/** Finds the errors and warnings that are new since a watched group was last read. */
export class AlarmTracker {
  /** The cache can be kept between reads, because a watch makes new rounds and never changes old ones. */
  private readonly cache = new RoundCache();
  /** The keys of the alarms in the last round that was checked. */
  private activeKeys = new Set<string>();
  /** The keys of the current alarms that are about the whole group and not about one round. */
  private activeGroupKeys = new Set<string>();
  private lastRoundKey: string | undefined;

  /** Rounds older than the last one seen raise no alarm, even if they have only just been read. */
  newAlarmsIn(group: Group): Finding[] {
    const { rounds } = group;
    // The last round seen is not found if it came from DescribeGroups and its record from __consumer_offsets has
    // replaced it. The index is then -1, so only the newest round is checked.
    const roundsToCheck = rounds.slice(rounds.findLastIndex((round) => roundKey(round) === this.lastRoundKey));
    const all = alarmsSince(group, rounds.length - roundsToCheck.length, this.cache);
    // A loop is reported only on the newest round, so its absence from earlier rounds does not mean that it ended.
    const wasLooping = this.activeKeys.has(LOOP_CODE);
    const ofGroup = new Map(
      all.filter(({ round, isPast }) => !round && !isPast).map((alarm) => [alarmKey(alarm), alarm]),
    );
    const newAlarms = new Map([...ofGroup].filter(([key]) => !this.activeGroupKeys.has(key)));
    this.activeGroupKeys = new Set(ofGroup.keys());
    for (const round of roundsToCheck) {
      const alarmsByKey = new Map(
        all.filter((alarm) => alarm.round === round).map((alarm) => [alarmKey(alarm), alarm]),
      );
      for (const [key, alarm] of alarmsByKey)
        if (!this.activeKeys.has(key) && !(wasLooping && key === LOOP_CODE)) newAlarms.set(key, alarm);
      this.activeKeys = new Set(alarmsByKey.keys());
      this.lastRoundKey = roundKey(round);
    }
    return [...newAlarms.values()].filter(({ causedBy }) => !causedBy);
  }
}

/**
 * Identifies an alarm from one read to the next. The key of a rebalance loop leaves out the members, because a looping
 * member gets a new id each time it joins.
 */
function alarmKey({ code, members }: Finding): string {
  return code === LOOP_CODE ? code : JSON.stringify([code, members.toSorted()]);
}
