// The What if tab, for a deploy.
import { previewDeploy } from '../../api/deploy';
import type { Round } from '../../core/model/model';
import { type Alternatives, compareDeploys } from '../../core/simulate/deploy/alternatives';
import type { Deploy, DeployClock } from '../../core/simulate/deploy/deploy';
import { type Migration, previewMigration } from '../../core/simulate/deploy/migration';
import { plansOf } from '../../core/simulate/deploy/plans';
import type { DeploySpec } from '../../core/simulate/deploy/spec';
import { plural } from '../../core/words';
import { elapsedInWords, endInWords, rangeInWords, stepTitles } from '../../report/deploy';
import { deployTimeline } from '../../report/timeline/deploy-timeline';
import { type Viewport, visiblePart, type VisibleTimeline } from '../../report/timeline/visible';
import { progressReporter } from '../worker/progress';
import { columnsAround, type OwnershipChart, ownershipChart, type OwnershipColumn } from './ownership-chart';
import type { LoadedGroup } from './loaded-group';

export interface DeploySummary extends Pick<
  Deploy,
  'summary' | 'hazards' | 'caveats' | 'assumptions' | 'rollout' | 'present' | 'newProtocol' | 'hasPlans'
> {
  clock: Pick<DeployClock, 'timings' | 'sources' | 'runs' | 'affordableRuns'> | null;
  rangeSentence: string | null;
  ending: string;
  steps: { title: string; cost: string }[];
}

export function deploySummary(loaded: LoadedGroup, round: Round, spec: DeploySpec): DeploySummary {
  const { deploy, titles } = deployOf(loaded, round, spec);
  const { summary, hazards, caveats, assumptions, rollout, present, newProtocol, hasPlans, clock } = deploy;
  const steps = deploy.steps.map(({ period, members, moved, paused }, i) => ({
    title: titles[i],
    cost:
      (period && i > 0 ? `At ${elapsedInWords(period.to)}: ` : '') +
      plural(members, 'member') +
      (i > 0 ? `, ${plural(moved, 'move')}, ${plural(paused, 'pause')}` : ''),
  }));
  return {
    ...{ summary, hazards, caveats, assumptions, rollout, present, newProtocol, hasPlans, steps },
    clock: clock && {
      timings: clock.timings,
      sources: clock.sources,
      runs: clock.runs,
      affordableRuns: clock.affordableRuns,
    },
    rangeSentence: rangeInWords(deploy),
    ending: endInWords(deploy),
  };
}

/** Null if the deploy is played with no clock. */
export function deployTimelineView(
  loaded: LoadedGroup,
  round: Round,
  spec: DeploySpec,
  viewport: Viewport,
): VisibleTimeline | null {
  const { deploy } = deployOf(loaded, round, spec);
  const { clock } = deploy;
  return (
    clock &&
    visiblePart(
      loaded.cache.get(deploy, 'timeline', [], () => deployTimeline(deploy, clock)),
      viewport,
    )
  );
}

export function deployChart(
  loaded: LoadedGroup,
  round: Round,
  spec: DeploySpec,
  step: number,
  filter: string,
): OwnershipChart {
  const { deploy, titles } = deployOf(loaded, round, spec);
  const partitions = deploy.topics.reduce((sum, [, count]) => sum + count, 0);
  const [from, to] = columnsAround(step, deploy.steps.length, partitions);
  const columns = loaded.cache.get(deploy, 'columns', [from, to], () =>
    plansOf(deploy, from, to).map((plan, i): OwnershipColumn => ({
      title: String(from + i),
      subtitle: deploy.steps[from + i].kind,
      hint: titles[from + i],
      plan: [...plan].map(([member, held]) => ({ ...deploy.members[member], partitions: held })),
    })),
  );
  return ownershipChart(loaded, columns, from, filter);
}

export function alternatives(loaded: LoadedGroup, round: Round, spec: DeploySpec): Alternatives {
  return loaded.remember('alternatives', [round, JSON.stringify(spec)], () =>
    compareDeploys(loaded.group, round, spec, { cache: loaded.cache, onProgress: progressReporter() }),
  );
}

export function migrationChecklist(
  { group, cache }: LoadedGroup,
  round: Round,
  spec: DeploySpec,
): Pick<Migration, 'checklist' | 'wayBackSpec'> {
  const { checklist, wayBackSpec } = previewMigration(
    group,
    round,
    spec,
    previewDeploy(group, round, spec, cache),
    cache,
  );
  return { checklist, wayBackSpec };
}

function deployOf({ group, cache }: LoadedGroup, round: Round, spec: DeploySpec): { deploy: Deploy; titles: string[] } {
  const deploy = previewDeploy(group, round, spec, cache, progressReporter());
  return { deploy, titles: cache.get(deploy, 'step titles', [], () => stepTitles(deploy)) };
}
