import type { ClientModel } from './client-model';

/** Follows a sentence about partitions with two owners with what that costs, and the leader's fault if one is known. */
export function explainDoubleAssignment(sentence: string, { doubleAssignmentFault }: ClientModel): string {
  return [sentence, 'Each owner then processes the same records.', doubleAssignmentFault].filter(Boolean).join(' ');
}
