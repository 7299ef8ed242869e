// The what-if job: previews the next rebalance of a group, after some change to it.
import { checkSize, MOST_MEMBERS } from '../core/assign/input';
import { PartitionSpace } from '../core/assign/partition-space';
import { MissingOptionError, UserError } from '../core/errors';
import { namesOf } from '../core/model/member';
import type { Group, Round } from '../core/model/model';
import { type PartitionsByTopic, toRecord } from '../core/model/partitions';
import { topicsIn } from '../core/model/round';
import { RoundCache } from '../core/model/round-cache';
import { baselineOf } from '../core/simulate/baseline';
import { assignmentsOf } from '../core/simulate/holdings';
import { type Figures, loadsOf } from '../core/simulate/what-if/figures';
import { type MovedLag, movedLag } from '../core/simulate/what-if/moved-lag';
import { pauseOf, type WhatIfPause, type WhatIfTimings } from '../core/simulate/what-if/pause-time';
import { findMember, newMemberId, type Scenario } from '../core/simulate/what-if/scenario';
import { type AssignorComparison, compareAssignors, type Preview, whatIf } from '../core/simulate/what-if/what-if';
import { listOf } from '../core/words';
import { breachesOf, type Gate, type GateOptions, previewGate } from './gates';
import {
  forEachGroup,
  type JobHooks,
  type PartitionsOption,
  type PerGroup,
  type SourceGroups,
  toPartitionCounts,
} from './job';
import { type OffsetJson, offsetJson, type PlanJson, planJson } from './json';

/** A member is named by its member id, client id or instance id, or by the start of its member id. */
export interface WhatIfOptions extends GateOptions, WhatIfTimings {
  /** How many members join. */
  add?: number;
  /** The members that leave. */
  remove?: string[];
  /** These members miss a rebalance, and then return. */
  pause?: string[];
  /** Each entry is `TOPIC,…` for all members, or `MEMBER=TOPIC,…` for one. */
  subscribe?: string[];
  partitions?: PartitionsOption;
  assignor?: string;
  /** The leader's client library, such as `java-3.6`. */
  leader?: string;
  /** The broker's version, such as `4.4`, for a group in which the broker assigns. */
  broker?: string;
  /** Also previews the change under every other assignor. */
  compare?: boolean;
}

export interface RebalancePreview {
  preview: Preview;
  /** Turns the partition numbers in `preview` back into topics and partitions. */
  space: PartitionSpace;
  /** The lag of the partitions that change owner. Null if the offsets are not known. */
  lag: MovedLag | null;
}

export interface GroupWhatIf extends RebalancePreview {
  group: Group;
  pause: WhatIfPause;
  comparison: AssignorComparison[] | null;
  breaches: string[];
}

export interface WhatIfOutcome extends PerGroup<GroupWhatIf> {
  gate: Gate | null;
}

export interface WhatIfResult extends PerGroup<WhatIfGroupJson> {
  gate: Gate | null;
}

/** The numbers by which a plan is judged. `Figures` explains each. A member's load is its number of partitions. */
export interface FiguresJson {
  moved: number;
  moves: number;
  doubled: number;
  paused: number;
  leastLoad: number;
  mostLoad: number;
  balanceScore: number;
  squaredLoads: number;
  topicSkew: number;
}

/** How one assignor does on the same change, or why it cannot be used. `isShipped` is true if real clients have it. */
export type AssignorComparisonJson = { assignor: string; isShipped: boolean } & (
  { figures: FiguresJson; rounds: number } | { refusal: string }
);

export interface WhatIfGroupJson extends FiguresJson {
  groupId: string | null;
  exact: boolean;
  /** True if the leader's plan differs from run to run. */
  random: boolean;
  assignor: string;
  leader: string;
  /** The client library that the source points to, whichever `leader` the user chose. */
  ownLeader: string;
  /** The version of the broker that assigns. Null if a leader assigns. */
  broker: string | null;
  summary: string;
  /** The figures of the best plan for the same members. */
  optimum: FiguresJson;
  /** A sentence on how far the plan is from the best. */
  verdict: string;
  /** A sentence on how well the model of the leader's library, or of the broker, reproduces the recorded rounds. */
  trackRecord: string | null;
  caveats: string[];
  assumptions: string[];
  balanceScoreBefore: number;
  rounds: { title: string; assignment: PlanJson }[];
  assignment: PlanJson;
  changes: {
    memberId: string;
    change: 'joins' | 'leaves' | 'pauses' | null;
    assigned: PartitionsByTopic;
    revoked: PartitionsByTopic;
    /** What the member has, and keeps in every run. Null unless the plan is random and this is known. */
    sureToStay: PartitionsByTopic | null;
    lag: { before: OffsetJson; after: OffsetJson; gained: OffsetJson } | null;
  }[];
  movedLag: OffsetJson;
  /** The time that each partition goes unread, added up, and the longest pause of one. Both are medians of several runs. */
  pausedSeconds: number;
  longestPauseSeconds: number;
  comparison?: AssignorComparisonJson[];
  breaches: string[];
}

export function whatIfGroups(source: SourceGroups, options: WhatIfOptions, hooks: JobHooks = {}): WhatIfOutcome {
  const answers = forEachGroup(source, hooks, (group): GroupWhatIf => {
    const cache = new RoundCache();
    const round = baselineOf(group);
    const scenario = scenarioOf(round, options);
    const previewed = previewRebalance(group, round, scenario, cache);
    const pause = pauseOf(group, round, scenario, options, cache);
    return {
      ...previewed,
      group,
      pause,
      comparison: options.compare ? compareAssignors(group, round, scenario, cache) : null,
      breaches: breachesIn(previewed.preview, pause, options),
    };
  });
  return { ...answers, gate: previewGate(options, answers, hooks) };
}

/**
 * Previews the rebalance that the scenario would cause after `round`. The cache keeps the group's last preview. If only
 * the offsets have changed since, only the lag is computed again.
 */
export function previewRebalance(group: Group, round: Round, scenario: Scenario, cache: RoundCache): RebalancePreview {
  const { preview, space } = cache.get(group.rounds, 'what-if', [round, JSON.stringify(scenario)], () => {
    const computed = whatIf(group, round, scenario, cache);
    return { preview: computed, space: PartitionSpace.of(computed.topics) };
  });
  // Offsets describe the group as it is now, so they do not apply to a preview from an earlier round.
  const offsets = round === group.rounds.at(-1) ? group.offsets : undefined;
  return { preview, space, lag: cache.get(preview, 'moved lag', [offsets], () => movedLag(preview, offsets)) };
}

/** A sentence for each limit in `options` that the preview exceeds. */
function breachesIn(
  { moved, paused, rounds, doubled, verdict }: Preview,
  pause: WhatIfPause,
  options: GateOptions,
): string[] {
  const loads = rounds.flatMap(({ holdings }) => loadsOf(holdings));
  const maxLoad = loads.reduce((highest, load) => Math.max(highest, load), 0);
  return breachesOf(
    options,
    {
      maxMoved: moved,
      maxPaused: paused,
      maxLoad,
      maxRebalances: rounds.length,
      maxPausedSeconds: pause.pausedSeconds,
      maxPause: pause.longestPauseSeconds,
    },
    doubled > 0 ? [{ severity: 'error', message: verdict }] : [],
  );
}

function scenarioOf(round: Round, options: WhatIfOptions): Scenario {
  const { add, assignor, leader, broker } = options;
  const idOf = (name: string): string => findMember(round.members, name).memberId;
  const remove = options.remove?.map(idOf);
  const pause = options.pause?.map(idOf);
  const inBoth = remove?.find((memberId) => pause?.includes(memberId));
  if (inBoth) throw new UserError(`${namesOf(round.members)(inBoth)} cannot both leave and pause. Choose one.`);
  checkSize(add ?? 0, MOST_MEMBERS, 'members');

  const subscriptions = (options.subscribe ?? []).flatMap((entry) => parseSubscription(entry, round, add ?? 0));
  const partitionCounts = toPartitionCounts(options.partitions);
  const topics = new Set([...topicsIn(round), ...subscriptions.flatMap(([, list]) => list)]);
  const unread = partitionCounts.find(([topic]) => !topics.has(topic));
  if (unread) {
    throw new MissingOptionError(
      `No member reads "${unread[0]}". The topics are ${listOf([...topics])}. For another, change the subscription.`,
      'subscribe',
    );
  }
  return { add, remove, pause, subscriptions, partitionCounts, assignor, leader, broker };
}

/** Parses one entry of the option `subscribe`. `added` is the number of members that join. */
function parseSubscription(entry: string, round: Round, added: number): [memberId: string, topics: string[]][] {
  const newIds = Array.from({ length: added }, (_, i) => newMemberId(i));
  const equalsAt = entry.lastIndexOf('=');
  const topics = entry
    .slice(equalsAt + 1)
    .split(/\s*,\s*/)
    .filter(Boolean);
  if (equalsAt < 0) return [...round.members.map(({ memberId }) => memberId), ...newIds].map((id) => [id, topics]);
  const name = entry.slice(0, equalsAt);
  return [[newIds.includes(name) ? name : findMember(round.members, name).memberId, topics]];
}

/** Converts the job's outcome to JSON. */
export function whatIfResult({ groups, skipped, problems, gate }: WhatIfOutcome): WhatIfResult {
  return { groups: groups.map(groupJson), skipped, problems, gate };
}

function groupJson({ group, preview, space, lag, pause, comparison, breaches }: GroupWhatIf): WhatIfGroupJson {
  const rounds = preview.rounds.map(({ title, holdings }) => ({
    title,
    assignment: planJson(assignmentsOf(space, holdings)),
  }));
  const changes = preview.members.map(({ memberId, change, assigned, revoked, sureToStay }) => {
    const lags = lag?.members.get(memberId);
    return {
      memberId,
      change,
      assigned: toRecord(space.listOf(assigned)),
      revoked: toRecord(space.listOf(revoked)),
      sureToStay: sureToStay && toRecord(space.listOf(sureToStay)),
      lag: lags
        ? { before: offsetJson(lags.before), after: offsetJson(lags.after), gained: offsetJson(lags.gained) }
        : null,
    };
  });
  return {
    groupId: group.groupId,
    exact: preview.caveats.length === 0,
    random: preview.isRandom,
    ...figuresJson(preview),
    assignor: preview.assignor,
    leader: preview.leader,
    ownLeader: preview.ownLeader,
    broker: preview.broker,
    summary: preview.summary,
    optimum: figuresJson(preview.optimum),
    verdict: preview.verdict,
    trackRecord: preview.trackRecord,
    caveats: preview.caveats,
    assumptions: preview.assumptions,
    balanceScoreBefore: preview.balanceScoreBefore,
    rounds,
    assignment: rounds[rounds.length - 1].assignment,
    changes,
    movedLag: offsetJson(lag?.moved),
    pausedSeconds: pause.pausedSeconds,
    longestPauseSeconds: pause.longestPauseSeconds,
    ...(comparison && { comparison: comparison.map(comparisonJson) }),
    breaches,
  };
}

function comparisonJson(row: AssignorComparison): AssignorComparisonJson {
  const { assignor, isShipped } = row;
  if ('refusal' in row) return { assignor, isShipped, refusal: row.refusal };
  return { assignor, isShipped, figures: figuresJson(row.figures), rounds: row.rounds };
}

function figuresJson(figures: Figures): FiguresJson {
  const { moved, moves, doubled, paused, leastLoad, mostLoad, balanceScore, squaredLoads, topicSkew } = figures;
  return { moved, moves, doubled, paused, leastLoad, mostLoad, balanceScore, squaredLoads, topicSkew };
}
