// The group's members as replicas of the present version, and the replicas that replace them.
import { BROKER_ASSIGNORS, DEFAULT_BROKER_ASSIGNOR } from '../../assign/targets/broker-assignors';
import { isClassic } from '../../model/round';
import type { ClientModel } from '../../clients/client-model';
import { findClient } from '../../clients/clients';
import { NEWEST_JAVA } from '../../clients/java';
import { groupBy, inBatches } from '../../collections';
import { MissingOptionError, UserError } from '../../errors';
import { idPrefix, namesOf, sortedByName } from '../../model/member';
import type { Group, Member, Round } from '../../model/model';
import { type MemberConfig, memberConfigsOf } from '../member-config';
import { findMember } from '../what-if/scenario';
import { checkAssignors, checkRunning, checkStatic, checkTopics, inheritedAssignors, withFieldName } from './checks';
import { checkRemoteAssignor, hasCustomAssignor, protocolOf, type Protocols, protocolsOf } from './protocols';
import { checkCount } from './rollout';
import type { DeploySpec } from './spec';

/** The consumers that run in one pod or process, and so start and stop together. */
export type Replica = MemberConfig[];

/** In the order in which they are replaced: those that the user names, and then the highest name first, as in a StatefulSet. */
export function presentReplicas(group: Group, round: Round, spec: DeploySpec, client: ClientModel): Replica[] {
  if (spec.static && round.members.some(({ groupInstanceId }) => groupInstanceId === null)) checkStatic(client);
  const given = givenAssignors(round, spec, client);
  const configs = new Map<string, MemberConfig>();
  for (const config of memberConfigsOf(group, round, client)) {
    if (spec.static !== undefined)
      config.groupInstanceId = spec.static ? (config.groupInstanceId ?? config.name) : null;
    // A leader that fails on other clients' subscriptions cannot have such members, whatever the source shows.
    if (client.leaderRules.throwsOnLongSubscription) config.known = undefined;
    if (given) {
      Object.assign(config, given);
      if (config.known) config.known.isCooperative = undefined;
    } else if (!isClassic(round)) {
      // No source shows what a classic member of a KIP-848 group offers.
      config.assignors = config.usesKip848
        ? [BROKER_ASSIGNORS.find((name) => name === round.protocol) ?? DEFAULT_BROKER_ASSIGNOR]
        : client.defaultAssignors;
    } else if (config.assignors.length === 0) {
      throw new MissingOptionError(
        'The source does not name the group’s assignor. Give the present ones.',
        'assignors',
      );
    }
    configs.set(config.memberId, config);
  }
  const replicas = intoReplicas(sortedByName(round.members, namesOf(round.members)), spec.consumers).reverse();
  const first = (spec.order ?? []).map((text) => {
    const member = withFieldName('The order', () => findMember(round.members, text));
    return replicas.find((replica) => replica.includes(member)) ?? [];
  });
  return [...new Set([...first, ...replicas])].map((replica) =>
    replica.flatMap(({ memberId }) => configs.get(memberId) ?? []),
  );
}

/** What all present members are taken to run. Undefined if each runs what the source shows. */
function givenAssignors(
  round: Round,
  spec: DeploySpec,
  client: ClientModel,
): Pick<MemberConfig, 'assignors' | 'usesKip848'> | undefined {
  const { protocol, newProtocol } = protocolsOf(round, spec);
  // A custom assignor runs only until the first new member joins, so a stand-in for it changes little.
  const needsStandIn = newProtocol === 'consumer' && hasCustomAssignor(round);
  if (!spec.assignors && protocol === protocolOf(round) && !needsStandIn) return undefined;
  return protocol === 'consumer'
    ? { usesKip848: true, assignors: checkRemoteAssignor(spec.assignors ?? [DEFAULT_BROKER_ASSIGNOR]) }
    : { usesKip848: false, assignors: checkRunning(spec.assignors ?? client.defaultAssignors, client) };
}

/**
 * If every host runs the same number of members, each host is taken to be a replica. A single host is more often a proxy
 * in front of many replicas, unless the members are named after it.
 */
export function intoReplicas(members: Member[], consumers?: number): Member[][] {
  const hosts = [...groupBy(members, ({ host }) => host).values()];
  const size = hosts[0].length;
  const isNamedSo = members.every(({ clientId, host }) => clientId?.startsWith(`${host}.`));
  const isByHost = (hosts.length > 1 || isNamedSo) && hosts.every(({ length }) => length === size);
  if (isByHost && (consumers ?? size) === size) return hosts;
  if (members.length % checkCount('consumers', consumers ?? 1) === 0) return inBatches(members, consumers ?? 1);
  throw new UserError(
    `consumers is ${consumers}, but the group’s ${members.length} members cannot be split into replicas of that size. Give the number in each replica.`,
  );
}

/** Makes the replicas of the new version as they start. Each copies its racks, and any unchanged settings, from an old replica. */
export class NewVersion {
  readonly isStatic: boolean;
  /** Whether each replica takes the instance ids of the replica that it replaces. */
  readonly keepsInstanceIds: boolean;
  /** The number of consumers in each replica. */
  readonly consumers: number;
  readonly client: ClientModel;
  private readonly changes: Partial<MemberConfig>;
  private readonly sharedPrefixes: Set<string | null>;
  /** The new replicas are called new-1, new-2 and so on, unless another word is clearer. */
  private readonly namePrefix: string;
  private started = 0;

  constructor(
    private readonly present: readonly Replica[],
    private readonly spec: DeploySpec,
    { protocol, newProtocol }: Protocols,
    /** Each seed gives other ids. */
    private readonly idSeed = 0,
  ) {
    const members = present.flat();
    const wasStatic = members.every(({ groupInstanceId }) => groupInstanceId !== null);
    this.isStatic = spec.newStatic ?? wasStatic;
    this.keepsInstanceIds = wasStatic && this.isStatic;
    const usesKip848 = newProtocol === 'consumer';
    const client = newClientOf(spec, members[0].client, { protocol, newProtocol });
    this.client = client ?? members[0].client;
    let assignors: readonly string[] | undefined = spec.newAssignors;
    if (usesKip848) {
      const asked = members.find((member) => member.usesKip848)?.assignors ?? [DEFAULT_BROKER_ASSIGNOR];
      assignors = assignors ? checkRemoteAssignor(assignors) : asked;
    } else {
      assignors ??=
        protocol === 'consumer'
          ? this.client.defaultAssignors
          : client && inheritedAssignors(members[0].assignors, client);
      if (assignors) checkAssignors('The new list of assignors', assignors, this.client);
    }
    if (this.isStatic && (client || !wasStatic)) checkStatic(this.client);
    this.consumers = checkCount('The new number of consumers', spec.newConsumers ?? present[0].length);
    if (this.keepsInstanceIds && this.consumers !== present[0].length)
      throw new UserError(
        'Static replicas keep their instance ids, and so their number of consumers. Leave it as it is.',
      );
    this.changes = {
      ...(client && { client, known: undefined }),
      ...(spec.newTopics && { topics: checkTopics(spec.newTopics) }),
      ...(assignors && { assignors }),
      usesKip848,
    };
    const prefix = protocol === 'consumer' && !usesKip848 ? 'classic' : 'new';
    this.namePrefix = members.some(({ name }) => name.startsWith(`${prefix}-`)) ? 'next' : prefix;
    const byPrefix = groupBy(members, ({ memberId }) => idPrefix(memberId));
    this.sharedPrefixes = new Set([...byPrefix].filter(([, some]) => some.length > 1).map(([prefix]) => prefix));
  }

  /** The replica that replaces the old one with this number. A higher number is an additional replica. */
  replica(number: number): Replica {
    const model = this.present[number % this.present.length];
    const keepsName = this.keepsInstanceIds && number < this.present.length;
    return Array.from({ length: this.consumers }, (_, i) => {
      const old = model[i % model.length];
      const name = keepsName ? old.name : `${this.namePrefix}-${number + 1}${this.consumers > 1 ? `.${i + 1}` : ''}`;
      const groupInstanceId = keepsName ? old.groupInstanceId : this.isStatic ? name : null;
      // Assignors sort member ids to settle ties. So if the old members share a client id, the new ones keep it.
      const shared = this.sharedPrefixes.has(idPrefix(old.memberId)) ? idPrefix(old.memberId) : null;
      const seed = this.idSeed + this.started;
      const memberId =
        this.spec.memberIds?.[this.started] ??
        (this.changes.usesKip848 ? madeUpKip848Id(seed) : madeUpId(groupInstanceId ?? shared ?? name, seed));
      this.started++;
      // What showed whether the old member was cooperative says nothing of a new list of assignors.
      const known = this.spec.newAssignors && old.known ? { ...old.known, isCooperative: undefined } : old.known;
      return { ...old, known, ...this.changes, name, memberId, groupInstanceId };
    });
  }

  get hasMadeUpIds(): boolean {
    return this.started > (this.spec.memberIds?.length ?? 0);
  }
}

/** Undefined if the client stays. A client that cannot use KIP-848 gives way to the newest Java when the group moves to it. */
function newClientOf(
  { newClient }: DeploySpec,
  present: ClientModel,
  { protocol, newProtocol }: Protocols,
): ClientModel | undefined {
  const movesToKip848 = protocol === 'classic' && newProtocol === 'consumer';
  if (newClient === undefined) return movesToKip848 && present.kip848Support === null ? NEWEST_JAVA : undefined;
  const client = withFieldName('The new client', () => findClient(newClient));
  if (newProtocol === 'consumer' && client.kip848Support === null)
    throw new UserError(
      `${client.name} cannot use KIP-848. Choose Java 4.0 or later, librdkafka or franz-go as the new client.`,
    );
  return client;
}

/** Under KIP-848 a member makes its own id, which is random and has 22 characters. */
function madeUpKip848Id(seed: number): string {
  return madeUpId('', seed).replaceAll('-', '').slice(0, 22);
}

/** A member id such as a broker makes, but the same on every run. */
export function madeUpId(prefix: string, seed: number): string {
  const [a, b, c, d] = [1, 2, 3, 4].map((word) => {
    const mixed = Math.imul(4 * seed + word, 0x9e3779b1);
    const bits = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
    // Two halves are written apart, as V8 is slow to write a number of more than 31 bits.
    return [bits >>> 16, bits & 0xffff].map((half) => half.toString(16).padStart(4, '0'));
  });
  return `${prefix}-${a[0]}${a[1]}-${b[0]}-${b[1]}-${c[0]}-${c[1]}${d[0]}${d[1]}`;
}
