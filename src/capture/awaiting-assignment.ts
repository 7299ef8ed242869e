/**
 * Members that have joined a round and have yet to log their assignment. The line with an assignment does not name
 * its member. So if several pods share a log and a client id, the line is used only while just one member waits.
 */
export class AwaitingAssignment<T> {
  private readonly byMemberId = new Map<string, T>();
  private generation = -1;
  private assignmentsSeen = 0;

  /** The waiting member, if it is certain that no other member waits. */
  get onlyMember(): T | undefined {
    return this.byMemberId.size === 1 && this.assignmentsSeen === 0 ? [...this.byMemberId.values()][0] : undefined;
  }

  /** Call this when a member joins. A join of another generation drops the members that were waiting. */
  add(memberId: string, generation: number, member: T): void {
    if (generation !== this.generation) this.clear();
    this.generation = generation;
    this.byMemberId.set(memberId, member);
  }

  /** Call this for each assignment line. Returns the member that logged it, or undefined if several could have. */
  take(): T | undefined {
    const { onlyMember } = this;
    if (++this.assignmentsSeen >= this.byMemberId.size) this.clear();
    return onlyMember;
  }

  private clear(): void {
    this.byMemberId.clear();
    this.assignmentsSeen = 0;
  }
}
