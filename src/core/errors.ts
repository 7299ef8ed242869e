/** A failure that is not a bug. Its message is for the user: it names the cause and the next step. */
export class UserError extends Error {
  override name = 'UserError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The real leader would make no plan from this input: it would throw, or never finish. */
export class LeaderError extends UserError {
  override name = 'LeaderError';
}
