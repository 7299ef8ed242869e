// What a few pasted log lines say, for the decoder.
import { inspectGroup } from '../api/inspect';
import { ANY_MARKER } from '../capture/forms';
import { memberNameIn } from '../core/diagnose/event-findings';
import { groupName } from '../core/model/round';
import { printable } from '../core/words';
import type { ExplainedGroup } from '../messages/messages';
import { effectInWords, arrangeFindings } from '../report/findings';
import { headline } from '../report/group';
import { worstFirst } from '../report/groups';
import { eventInWords } from '../report/history';
import { readInWorker } from './read-in-worker';

/** The decoder shows this many groups, and this many findings and events of each. The panel of a group has the rest. */
const MAX_SHOWN = 5;

/** The findings and events of each group in the text. Empty if the text is not from a log. */
export async function explainLines(text: string, signal: AbortSignal): Promise<ExplainedGroup[]> {
  if (!ANY_MARKER.test(text)) return [];
  const groups = await readInWorker([{ name: 'The text', id: '', content: text }], signal).catch(() => []);
  const worst = worstFirst(groups.map((group) => inspectGroup(group))).slice(0, MAX_SHOWN);
  return worst.map(({ group, findings }) => {
    const { shown, effects } = arrangeFindings(group, findings);
    return {
      name: groupName(group),
      headline: headline(group, group.rounds.at(-1)),
      findings: shown.slice(0, MAX_SHOWN).map((finding) => {
        const { code, severity, title, details } = finding;
        return { code, severity, title, details, effects: (effects.get(finding) ?? []).map(effectInWords) };
      }),
      events: group.events
        .slice(-MAX_SHOWN)
        .map((event) =>
          printable([event.at?.text, memberNameIn(event), eventInWords(event)].filter(Boolean).join(' · ')),
        ),
    };
  });
}
