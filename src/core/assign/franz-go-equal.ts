// franz-go's sticky plan for members that all subscribe to the same topics.
import type { DenseGroup } from './dense-group';
import type { Ownership } from './ownership';

/** `order` has the members as the leader sorts them, and `claimed` is who holds what once the claims are settled. */
export function shareEqually(group: DenseGroup, order: readonly number[], claimed: Ownership): Ownership {
  const plan = claimed.copy();
  giveOutUnowned(group, order, plan);
  evenOut(group, order, plan);
  return plan;
}

/**
 * Each partition goes to the least loaded member. The members are kept in a binary heap, whose shape decides the ties.
 * The real leader takes the topics in a random order, which matters if several members get partitions of several topics.
 */
function giveOutUnowned({ space }: DenseGroup, order: readonly number[], plan: Ownership): void {
  const { owner, load } = plan;
  const heap = [...order];
  const loadAt = (node: number): number => (node < heap.length ? load[heap[node]] : Infinity);
  const sink = (start: number): void => {
    const member = heap[start];
    let node = start;
    for (;;) {
      const child = loadAt(2 * node + 2) < loadAt(2 * node + 1) ? 2 * node + 2 : 2 * node + 1;
      if (loadAt(child) >= load[member]) break;
      heap[node] = heap[child];
      node = child;
    }
    heap[node] = member;
  };
  for (let node = (heap.length >> 1) - 1; node >= 0; node--) sink(node);

  const receivers = new Set<number>();
  const topics = new Set<number>();
  for (let partition = 0; partition < space.total; partition++) {
    if (owner[partition] >= 0) continue;
    receivers.add(heap[0]);
    topics.add(space.topicOf(partition));
    plan.grant(partition, heap[0]);
    sink(0);
  }
  plan.isRandom = receivers.size > 1 && topics.size > 1;
}

/**
 * A member with the most partitions gives its highest one to a member with the fewest, until the loads differ by one at
 * most. Among members with the same load, the one that has had that load the longest goes first.
 */
function evenOut({ space }: DenseGroup, order: readonly number[], plan: Ownership): void {
  const { load } = plan;
  const queues = new Map<number, { members: number[]; next: number }>();
  const enqueue = (member: number): void => {
    const queue = queues.get(load[member]) ?? { members: [], next: 0 };
    if (queue.members.push(member) === 1) queues.set(load[member], queue);
  };
  const dequeue = (level: number): number => {
    const queue = queues.get(level) as { members: number[]; next: number };
    if (queue.next === queue.members.length - 1) queues.delete(level);
    return queue.members[queue.next++];
  };
  order.forEach(enqueue);
  let least = Math.min(...queues.keys());
  let most = Math.max(...queues.keys());
  if (most - least < 2) return;

  const lists = plan.lists().map((list) => (list.length > least + 1 ? space.sortByIndex(list) : list));
  while (most - least >= 2) {
    const giver = dequeue(most);
    const taker = dequeue(least);
    const partition = lists[giver][load[giver] - 1];
    plan.revoke(partition);
    plan.grant(partition, taker);
    enqueue(giver);
    enqueue(taker);
    if (!queues.has(most)) most--;
    if (!queues.has(least)) least++;
  }
}
