import { describeFault } from '../../protocol/reader';
import type { Rule } from '../rule-context';

const CONSEQUENCES = {
  subscription: 'Its claim cannot be checked, and a leader that cannot read it drops the claim or fails the rebalance.',
  assignment: 'Its partitions are not known, and it may fail to read them too.',
};

/** Finds members whose subscription or assignment cannot be decoded. */
export const unreadableMetadata: Rule = ({ round, nameOf }) =>
  round.members.flatMap((member) =>
    (['subscription', 'assignment'] as const).flatMap((part) => {
      const { fault, isCut } = member[part] ?? {};
      if (!fault) return [];
      return {
        code: 'unreadable-metadata',
        severity: 'warning',
        members: [member.memberId],
        partitions: [],
        title: `The ${part} of ${nameOf(member.memberId)} ${isCut ? 'was cut short by a logger' : 'does not decode'}.`,
        details: [
          `Reading stops at ${describeFault(fault)}.`,
          isCut
            ? 'The member itself may be fine. Raise the logger’s limit on line length, or inspect the live group.'
            : `${CONSEQUENCES[part]} Check the client library and any custom assignor that wrote these bytes.`,
        ],
      };
    }),
  );
