// brod, for Erlang and Elixir, and Broadway on top of it. brod logs a line that names the group before each message.
import { errorNameRows } from './client-rows';
import type { Dialect } from './dialect';

/** brod prints an error as the name of its code in lower case. Elixir puts a colon before the name. */
function errorMarkers(code: string): string[] {
  return ['reason:', 'reason::', 'reason: ', 'reason: :'].map((prefix) => prefix + code.toLowerCase());
}

export const brod: Dialect = {
  library: 'brod',
  signature: /Group member \(.{1,500},coor=/,
  commonPatterns: [/Group member \((?<group>.{1,500}?),coor=(?<handle>[^,]{1,50}),/],
  rows: [
    ...errorNameRows(errorMarkers),
    {
      marker: 'connection_down',
      pattern: /re-joining group, reason: ?\{:?connection_down/,
      kind: 'coordinator-unavailable',
    },
    { marker: 'Static member was fenced by another member', kind: 'member-fenced' },
    { marker: 're-joining group, reason:', kind: 'rebalance-started' },
    { marker: 'elected=', pattern: /(?<!\w)elected=(?:true|false)\s*$/, kind: 'rebalance-completed' },
    { marker: ',coor=' },
  ],
};
