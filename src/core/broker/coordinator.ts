/** All that a coordinator needs to know of a member. */
export interface CoordinatedMember {
  readonly memberId: string;
  /** In order of preference. */
  readonly assignors: readonly string[];
}

/** The broker's side of a group. It keeps the members, and decides which assignor runs and who runs it. */
export interface Coordinator<M extends CoordinatedMember> {
  readonly type: 'classic' | 'kip-848';
  readonly size: number;
  /** The member that runs the assignor. Undefined if the group is empty, or if the broker assigns. */
  readonly leader: M | undefined;

  /** In the order in which the assignor gets them. */
  members(): M[];
  add(member: M): void;
  remove(member: M): void;
  /** A static member has restarted, and takes the place of its former self. */
  replace(former: M, member: M): void;

  /** A member that joins must offer one of these. Null if any member may join. */
  commonAssignors(): string[] | null;
  /** The assignor for the next round. */
  chooseAssignor(): string;
}
