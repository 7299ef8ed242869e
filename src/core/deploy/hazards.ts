// What can go wrong in the middle of a deploy.
import type { PartitionSpace } from '../assign/partition-space';
import { inWords } from '../group/partitions';
import { listOf, printable } from '../words';
import type { Player } from './player';
import type { Replica } from './replica';

export interface Hazard {
  code: 'no-common-assignor' | 'double-assignment' | 'no-consumer';
  severity: 'error' | 'warning';
  /** An index into the steps. */
  step: number;
  message: string;
}

const COOPERATIVE = 'cooperative-sticky';

/** Tells of each hazard at the step where it begins. */
export class Hazards {
  readonly found: Hazard[] = [];
  /** By topic number: the topics that someone has subscribed to, and whether each was being read at the last look. */
  private readonly wasRead = new Map<number, boolean>();
  private readonly subscriptions = new Set<readonly string[]>();
  private wasDoubled = false;

  constructor(
    private readonly player: Player,
    private readonly space: PartitionSpace,
  ) {}

  /** A replica that is refused never becomes ready, so the rollout stalls. */
  refuses(replica: Replica, isOfferKnown: boolean): boolean {
    const { coordinator } = this.player;
    const [{ name, assignors, client }] = replica;
    const isMixed = assignors.includes(COOPERATIVE) && assignors.length > 1;
    const cannotMix = client.name === 'librdkafka';
    if (!(isMixed && cannotMix) && coordinator.accepts(assignors)) return false;
    const common = coordinator.common();
    const isSwitch = isMixed || assignors.includes(COOPERATIVE) !== common.includes(COOPERATIVE);
    const sentences = [
      isMixed && cannotMix
        ? `${name} would not start: librdkafka does not take eager and cooperative assignors in one list.`
        : `${name} would be refused: it offers ${listOf(assignors)}, and the members all offer only ${listOf(common)}.`,
      'The rollout stalls here.',
      isSwitch && cannotMix
        ? 'This client cannot switch between eager and cooperative while it rolls. Stop every member first, as recreate does.'
        : `Deploy twice: first with ${listOf([...new Set([...assignors, ...common])])}, and then with ${listOf(assignors)} alone.`,
      !isOfferKnown && 'The source shows only the chosen assignor. If the members offer more, give their list.',
    ];
    this.player.refuse(replica);
    this.add('no-common-assignor', 'error', sentences.filter(Boolean).join(' '));
    return true;
  }

  /** Call it when the group has settled, with the members that have just started. */
  check(started: Replica): void {
    const { ledger, steps } = this.player;
    const { space, wasRead } = this;
    for (const { topics } of started) {
      if (this.subscriptions.has(topics)) continue;
      this.subscriptions.add(topics);
      for (const number of space.topicsNamed(topics))
        if (space.countOf(number) > 0 && !wasRead.has(number)) wasRead.set(number, steps.length > 1);
    }
    const unread: string[] = [];
    for (const [topic, was] of wasRead) {
      const isRead = ledger.isRead(topic);
      if (was && !isRead) unread.push(space.topicNames[topic]);
      if (was !== isRead) wasRead.set(topic, isRead);
    }
    if (unread.length > 0)
      this.add('no-consumer', 'warning', `${listOf(unread)} would have no consumer. ${this.whyUnread()}`);

    if (ledger.doubled > 0 && !this.wasDoubled && steps.length > 1) {
      const doubled = space.listOf(
        Int32Array.from(ledger.owners.keys()).filter((partition) => ledger.owners[partition] > 1),
      );
      const leader = this.player.coordinator.leader?.config.client.label;
      this.add(
        'double-assignment',
        'error',
        `${inWords(doubled)} would have two owners, as the leader (${leader}) lets both claims stand. Replace the leader first, with a newer client.`,
      );
    }
    this.wasDoubled = ledger.doubled > 0 && steps.length > 1;
  }

  private whyUnread(): string {
    const { kind, generation } = this.player.steps[this.player.steps.length - 1];
    if (kind === 'stop') return 'No member is running until the first new one joins.';
    if (kind === 'restart' && generation === null)
      return 'A static member that returns in time causes no rebalance, even with a new topic. Cause one after the deploy, such as by adding a replica.';
    return 'Its last subscriber has gone. If the new version is to read it, add it to the topics.';
  }

  private add(code: Hazard['code'], severity: Hazard['severity'], message: string): void {
    this.found.push({ code, severity, step: this.player.steps.length - 1, message: printable(message) });
  }
}
