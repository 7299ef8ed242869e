import type { JSX } from 'preact';
import type { Finding } from '../../core/diagnose/finding';
import type { Round } from '../../core/group/model';
import { Icon } from '../parts/icon';

/** A star for the leader, and the sign of the member's gravest finding. */
export function MemberMarks({
  memberId,
  round,
  findings,
}: {
  memberId: string;
  round: Round;
  findings: Finding[];
}): JSX.Element {
  const gravest = findings.find(
    (finding) => finding.round === round && finding.severity !== 'info' && finding.members.includes(memberId),
  );
  return (
    <>
      {memberId === round.leader && <Icon name="star-full" label="Leader" />}
      {gravest && <Icon name={gravest.severity} label={gravest.code} />}
    </>
  );
}
