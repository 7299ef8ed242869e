import type { JSX } from 'preact';
import type { Round } from '../../core/group/model';
import { printable } from '../../core/words';

/** All that a coordinator's log has: when each rebalance happened, and why. */
export function Rebalances({ rounds }: { rounds: Round[] }): JSX.Element {
  return (
    <table class="map rebalances" aria-label="Rebalances">
      <thead>
        <tr>
          {['Generation', 'Time', 'Members', 'Reason'].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rounds.toReversed().map(({ generation, at, memberCount, members, reason }) => (
          <tr key={generation}>
            <th scope="row">{generation}</th>
            <td>{at}</td>
            <td>{memberCount ?? (members.length || 'unknown')}</td>
            <td>{printable(reason ?? 'unknown')}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
