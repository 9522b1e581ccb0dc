// What ranks the targets against each other: features, and a portfolio's weights.
import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { count } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import type { AlignedInput, Series } from '../data/series';
import { statedFor, type TimingOptions } from '../data/timing/timing';
import { definitionOf, type FeatureDefinitions } from '../features/derived/definitions';
import type { ResolvedStudy } from '../spec/schema';
import { ranksOf } from '../stats/ranks';
import { sharesOf } from '../trading/book';
import { assetsNeededFor } from '../trading/rank';

/** Whether the files or the study say that some targets' values of one date are known at different times. */
export function closeApart(
  targets: Series[],
  catalogue: Catalogue,
  timing: Record<string, TimingOptions> | undefined,
): boolean {
  const listed = targets.filter(({ dates }) => dates.length > 0);
  const closeOf = ({ name }: Series, date: string): string => {
    const { clock } = catalogue.get(name, 'study.targets');
    const span = clock?.findLast(({ from }) => from <= date) ?? clock?.at(0);
    return JSON.stringify([statedFor(name, timing), span?.time, span?.offset]);
  };
  // Summer time moves a close, so two are compared on one date.
  return listed.some((own) => {
    const date = own.dates[0] > listed[0].dates[0] ? own.dates[0] : listed[0].dates[0];
    return closeOf(own, date) !== closeOf(listed[0], date);
  });
}

export const isRanked = ({ input, faults }: AlignedInput, features: FeatureDefinitions | undefined): boolean =>
  faults !== undefined && definitionOf(features, input.column)?.rank === true;

export const hasRanks = (features: FeatureDefinitions = {}): boolean =>
  Object.values(features).some(({ rank }) => rank);

/** Each value's place among those of its date, from -0.5 to 0.5. A row without a value is not ranked. */
function rankedByDate(targets: Series[], inputs: AlignedInput[], delay: number): Float64Array[] {
  const byDate = new Map<string, { targets: number[]; rows: number[] }>();
  for (const [target, { values, faults }] of inputs.entries()) {
    const failed = new Set(faults?.map(({ row }) => row));
    for (const [row, date] of targets[target].dates.entries()) {
      if (Number.isNaN(values[row]) || failed.has(row)) continue;
      const own = byDate.get(date) ?? { targets: [], rows: [] };
      byDate.set(date, own);
      own.targets.push(target);
      own.rows.push(row);
    }
  }
  const ranked = inputs.map(({ values }) => values.slice());
  for (const { targets: present, rows } of byDate.values()) {
    const { ranks } = ranksOf(present.map((target, i) => inputs[target].values[rows[i]]));
    ranks.forEach((rank, i) => (ranked[present[i]][rows[i]] = (rank - 0.5) / ranks.length - 0.5));
  }
  return ranked.map((own) => own.copyWithin(delay, 0).fill(NaN, 0, delay));
}

/** The targets, which all have the same inputs, with their ranked features ranked. Those that close apart get the ranks a row later. */
export function withRanks(targets: Series[], features: FeatureDefinitions | undefined, closesApart: boolean): Series[] {
  const ranks = targets[0].inputs.map(
    (own, k) =>
      isRanked(own, features) &&
      rankedByDate(
        targets,
        targets.map(({ inputs }) => inputs[k]),
        Number(closesApart),
      ),
  );
  return targets.map((series, target) => ({
    ...series,
    inputs: series.inputs.map((own, k) => (ranks[k] ? { ...own, values: ranks[k][target] } : own)),
  }));
}

export function requireRankable(features: FeatureDefinitions | undefined, targets: number): void {
  if (targets < 2 && hasRanks(features))
    throw new InputError(
      'ERR_INVALID_VALUE',
      'study.features ranks a feature across the targets, and there is only one. Add targets, or remove rank.',
    );
}

/** `runs` are all of the study's. */
export function requireEnoughToRank(study: ResolvedStudy, runs: { exercise: string; series: Series }[]): void {
  if (study.portfolio?.weights !== 'rank') return;
  const shares = sharesOf(study.portfolio, study.trading);
  for (const own of groupBy(runs, ({ exercise }) => exercise)) {
    const [needed, tested] = [assetsNeededFor(shares), new Set(own.map(({ series }) => series.name)).size];
    if (tested < needed)
      throw new InputError(
        'ERR_INVALID_VALUE',
        `study.portfolio has too few targets to rank: long ${shares.long} and short ${shares.short} need ${needed}, and exercise ${own[0].exercise} tests ${count(tested, 'target')}. Add targets, or raise those shares.`,
      );
  }
}
