// Error and coverage side by side over the horizons.
import { groupBy } from '../../core/arrays';
import { plotted } from '../charts/series';
import { average, type Figure, fixed, overZero, percentage } from '../figures';
import { meanOf, type Scope } from '../standings';
import { asAim } from '../tables/accuracy';
import { MEANINGS } from '../tables/meanings';
import { figures, MODEL, tableOf, words } from '../tables/table';
import type { BlockView, SectionView } from '../view';

/** One figure for each horizon. */
interface Course {
  model: string;
  values: Figure[];
}

const X_LABEL = 'Horizon, in rows';

function errorBlocks(scopes: Scope[], horizons: number[], models: string[]): BlockView[] {
  const courses = models
    .map((model): Course => ({ model, values: scopes.map((scope) => meanOf(model, scope, overZero)) }))
    .filter(({ values }) => values.some((value) => value !== null));
  if (courses.length === 0) return [];
  const caption = 'The RMSE over that of forecasting no change, averaged over cases and seeds. Below 1 is better.';
  return [
    tableOf({ title: 'Error by horizon', caption }, courses, [
      words(MODEL.title, MODEL.meaning, ({ model }) => model),
      ...horizons.map((horizon, k) =>
        figures<Course>(`Horizon ${horizon}`, MEANINGS.overZero, fixed(3), ({ values }) => values[k]),
      ),
    ]),
    {
      ...{ kind: 'chart', title: 'Error as the horizon grows', x: horizons, xLabel: X_LABEL },
      yLabel: "RMSE, as a multiple of no change's",
      lines: courses.map(({ model, values }) => ({ label: model, values: values.map(plotted) })),
    },
  ];
}

function coverageBlocks(scopes: Scope[], horizons: number[]): BlockView[] {
  const measured = scopes.flatMap(({ comparisons }, at) =>
    comparisons.flatMap(({ models }) =>
      models.flatMap(({ model, intervals = [] }) => intervals.map((own) => ({ ...own, model, at }))),
    ),
  );
  const courses = groupBy(measured, ({ model, coverage }) => [model, coverage]).map((own) => ({
    model: own[0].model,
    aim: own[0].coverage,
    values: horizons.map((_, k) => average(own.filter(({ at }) => at === k).map(({ covered }) => covered))),
  }));
  if (courses.length === 0) return [];
  const meaning = 'The share of outcomes that the intervals held, averaged over cases and seeds.';
  return [
    tableOf({ title: 'Coverage by horizon', caption: `${meaning} It should lie near the aim.` }, courses, [
      words(MODEL.title, MODEL.meaning, ({ model }) => model),
      figures('Aim', MEANINGS.aim, asAim, ({ aim }) => aim),
      ...horizons.map((horizon, k) =>
        figures<Course>(`Horizon ${horizon}`, meaning, percentage(1), ({ values }) => values[k]),
      ),
    ]),
  ];
}

/** `scopes` has one for each horizon. */
export function horizonSections(scopes: Scope[]): SectionView[] {
  if (scopes.length < 2) return [];
  const horizonOf = ({ comparisons }: Scope): number => comparisons[0].horizon ?? 1;
  const rising = scopes.toSorted((a, b) => horizonOf(a) - horizonOf(b));
  const horizons = rising.map(horizonOf);
  const models = [...new Set(scopes.flatMap(({ runs }) => runs.map(({ model }) => model)))];
  return [
    { title: 'Horizons', blocks: [...errorBlocks(rising, horizons, models), ...coverageBlocks(rising, horizons)] },
  ];
}
