import * as vscode from 'vscode';
import { withBrokers } from '../../cluster/brokers';
import { type ClusterGroup, readGroups } from '../../cluster/cluster';
import { listGroups } from '../../cluster/listing';
import { currentAlarms } from '../../core/diagnose/diagnose';
import type { Finding } from '../../core/diagnose/finding';
import { protocolInWords } from '../../report/group';
import type { GroupListing } from '../../core/model/model';
import { topicsIn } from '../../core/model/round';
import { plural } from '../../core/words';
import { logAndExplain, log } from '../notifications';
import type { ClusterStore } from './store';

/** What the tree and "Go to Group" show of a group. */
export interface CatalogEntry {
  listing: GroupListing;
  protocol?: string | null;
  topics: string[];
  /** The group's errors and warnings. */
  alarms: Pick<Finding, 'severity' | 'title'>[];
  /** Why the group could not be described. */
  problem?: string;
}

export interface ClusterGroups {
  /** The groups by id, in sorted order. Undefined until the cluster has answered. */
  entries?: Map<string, CatalogEntry>;
  problems: string[];
  isLoading: boolean;
}

/**
 * The groups of each cluster, as they were last read. A cluster is read when it is first shown, and on each refresh.
 */
export class GroupCatalog {
  private readonly byCluster = new Map<string, ClusterGroups>();
  private readonly cancellers = new Map<string, AbortController>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly store: ClusterStore) {
    store.onDidChange((id) => this.remove(id));
  }

  groupsOf(clusterId: string): ClusterGroups {
    return this.byCluster.get(clusterId) ?? this.refresh(clusterId);
  }

  /** Starts to read a cluster again. Its known groups stay listed until the new ones arrive. */
  refresh(clusterId: string): ClusterGroups {
    const known = { problems: [], ...this.byCluster.get(clusterId), isLoading: true };
    this.byCluster.set(clusterId, known);
    this.cancellers.get(clusterId)?.abort();
    const cancel = new AbortController();
    this.cancellers.set(clusterId, cancel);
    void this.load(clusterId, known.entries, cancel.signal);
    return known;
  }

  refreshAll(): void {
    for (const clusterId of this.byCluster.keys()) this.refresh(clusterId);
    this.changed.fire();
  }

  /** Stores a group that a panel has just read, so that the tree never contradicts the panel. */
  update(clusterId: string, group: ClusterGroup): void {
    const entries = this.byCluster.get(clusterId)?.entries;
    const entry = catalogEntryOf(group);
    if (!entries?.has(group.listed.groupId)) this.refresh(clusterId);
    else if (JSON.stringify(entries.get(group.listed.groupId)) === JSON.stringify(entry)) return;
    entries?.set(group.listed.groupId, entry);
    this.changed.fire();
  }

  countGroupsWithWarnings(): number {
    return [...this.byCluster.values()]
      .flatMap(({ entries }) => [...(entries?.values() ?? [])])
      .filter(({ alarms }) => alarms.length > 0).length;
  }

  dispose(): void {
    for (const cancel of this.cancellers.values()) cancel.abort();
  }

  private remove(clusterId: string): void {
    this.cancellers.get(clusterId)?.abort();
    this.byCluster.delete(clusterId);
    this.changed.fire();
  }

  /**
   * Publishes the groups' names first and their details later, because describing thousands of groups takes a while.
   */
  private async load(clusterId: string, known: ClusterGroups['entries'], signal: AbortSignal): Promise<void> {
    const publish = (entries: CatalogEntry[], problems: string[], isLoading: boolean): void => {
      if (signal.aborted) return;
      this.byCluster.set(clusterId, {
        entries: new Map(entries.map((entry) => [entry.listing.groupId, entry])),
        problems,
        isLoading,
      });
      this.changed.fire();
    };
    let listed: CatalogEntry[] = [];
    try {
      const cluster = await this.store.withSecrets(clusterId);
      await withBrokers(
        cluster,
        async (brokers) => {
          const { groups, problems } = await listGroups(brokers);
          listed = groups.map((listing) => ({ topics: [], alarms: [], ...known?.get(listing.groupId), listing }));
          publish(listed, problems, true);
          publish((await readGroups(brokers, groups)).map(catalogEntryOf), problems, false);
          log.info(`${cluster.name}: read ${plural(groups.length, 'group')}.`);
        },
        signal,
      );
    } catch (error) {
      if (!signal.aborted) publish(listed, [logAndExplain(error)], false);
    }
  }
}

function catalogEntryOf(group: ClusterGroup): CatalogEntry {
  const { listed, state, rounds, offsets = [], isUnread, notes } = group;
  return {
    listing: { ...listed, state: state ?? listed.state },
    protocol: rounds.at(-1)?.protocol,
    topics: [...new Set([...rounds.slice(-1).flatMap(topicsIn), ...offsets.map(({ topic }) => topic)])],
    alarms: currentAlarms(group).map(({ severity, title }) => ({ severity, title })),
    problem: isUnread ? notes[0] : undefined,
  };
}

/** The text beside a group's name, such as "Stable · sticky · 1 warning". */
export function describeEntry({ listing, protocol, alarms, problem }: CatalogEntry): string {
  const count = (severity: string): string | false => {
    const { length } = alarms.filter((alarm) => alarm.severity === severity);
    return length > 0 && plural(length, severity);
  };
  return [listing.state, protocolInWords(listing, protocol), count('error'), count('warning'), problem && 'not read']
    .filter(Boolean)
    .join(' · ');
}

export function iconOf({ listing: { state }, alarms, problem }: CatalogEntry): vscode.ThemeIcon {
  if (alarms.some(({ severity }) => severity === 'error'))
    return new vscode.ThemeIcon('error', new vscode.ThemeColor('list.errorForeground'));
  if (alarms.length > 0) return new vscode.ThemeIcon('warning', new vscode.ThemeColor('list.warningForeground'));
  if (problem) return new vscode.ThemeIcon('question');
  if (state === 'Empty' || state === 'Dead') return new vscode.ThemeIcon('circle-slash');
  return new vscode.ThemeIcon(state === null || state === 'Stable' ? 'organization' : 'sync');
}
