// Free text can hold names that appear nowhere else, such as a broker's host or a topic in a client's reason for
// rejoining. Looking for known names would miss those, so a word stays only if it is known to be harmless.
import { idPrefix } from '../../core/model/member';
import type { Aliases } from './aliases';
import { VOCABULARY } from './vocabulary';

/** The look-behind lets a match start only where a word does, so that a long row of dots takes linear time. */
const WORD = /(?<![^\s,;()[\]{}="'`])[^\s,;()[\]{}="'`]*[^\s,;()[\]{}="'`.:]/g;

/** Small numbers, milliseconds, dates and times of day are kept, as they identify nothing. */
const NUMBER_OR_TIME = /^(\d{1,7}(\.\d{1,2}|ms)?|\d{4}[-/]\d\d[-/]\d\d|\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-][\d:]{2,5})?)$/;

export function redactText<Text extends string | null>(text: Text, aliases: Aliases): Text {
  return (text?.replace(WORD, (word) => redactWord(word, aliases)) ?? null) as Text;
}

function redactWord(word: string, aliases: Aliases): string {
  const alias = aliases.find(word);
  // A harmless word such as "registry" may also be the name of a topic. It is then replaced, unless it is as short as "a".
  if (VOCABULARY.has(word.toLowerCase()) && (!alias || word.length <= 2)) return word;
  if (alias) return alias;
  if (idPrefix(word) !== null) return aliases.aliasOfMemberId(word);
  const [, topic, partition] = /^(.+)(-\d+)$/.exec(word) ?? [];
  const topicAlias = topic && aliases.find(topic);
  if (topicAlias) return topicAlias + partition;
  return NUMBER_OR_TIME.test(word) ? word : '…';
}
