import type { Group } from '../../model/model';
import { memberNameIn, namesInWords, clientSettingsFor, findingFromEvents, whenInWords } from '../event-findings';
import type { Finding } from '../finding';
import { reporterOf } from '../history/durations';
import { groupBy, splitInSeries } from '../../collections';
import { mayBeWithin } from '../../model/time';

/**
 * Gives a finding if a static member was fenced, which means that two members used one instance id. An ordinary restart
 * fences nobody, because the old process has stopped.
 */
export function duplicateInstanceId(group: Group): Finding[] {
  const events = group.events.filter(({ kind }) => kind === 'member-fenced');
  if (events.length === 0) return [];
  // Each fencing is logged several times, and by both sides.
  const [fullest] = [...groupBy(events, reporterOf).values()].sort((a, b) => b.length - a.length);
  const fencings = splitInSeries(fullest, (a, b) => mayBeWithin(2000, a.at, b.at)).map(([first]) => first);
  const setting = clientSettingsFor(group, events).instanceId ?? 'group.instance.id';
  const ids = namesInWords(
    events.map(({ groupInstanceId }) => groupInstanceId ?? ''),
    '',
  );
  const user = namesInWords(events.map(memberNameIn), '');
  return [
    findingFromEvents(group, events, {
      code: 'duplicate-instance-id',
      severity: 'error',
      title: ids
        ? `Two members used the ${setting} ${ids}, so one was fenced.`
        : `Two members used one ${setting}, so ${user || 'one'} was fenced.`,
      details: [
        `${whenInWords(fencings)} Most often they are two processes. The newer one takes the partitions, and the older one is fenced and stops consuming. If it is restarted, they take turns.`.trim(),
        `Give each consumer its own ${setting}, such as a StatefulSet pod’s name, and stop an old process before its replacement starts.`,
        'If only one process has that id, then it joined twice, as can happen after a timeout or a broker’s restart. Restart it, and upgrade its client.',
      ],
    }),
  ];
}
