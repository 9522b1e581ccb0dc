// Error and coverage side by side over the horizons.
import { groupBy } from '../../core/arrays';
import type { RunResult } from '../../evaluation/results';
import { keyOfCase } from '../cases';
import { plotted } from '../charts/series';
import { average, type Figure, type FigureFormat, fixed, overZero, percentage, precise } from '../figures';
import { meanOf, type Scope } from '../standings';
import type { StudyFacts, Unit } from '../study-facts';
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

const courseTable = (
  title: string,
  caption: string,
  format: FigureFormat,
  courses: Course[],
  horizons: number[],
): BlockView =>
  tableOf({ title, caption }, courses, [
    words(MODEL.title, MODEL.meaning, ({ model }) => model),
    ...horizons.map((horizon, k) => figures<Course>(`Horizon ${horizon}`, caption, format, ({ values }) => values[k])),
  ]);

/** Targets differ in their units, so the errors of several are each taken over a size of its own. */
function errorMeasure([shortest]: Scope[], facts: StudyFacts): { unit: Unit; read: (run: RunResult) => Figure } {
  const [{ target }] = shortest.comparisons;
  if (shortest.comparisons.every((own) => own.target === target))
    return { unit: facts.unitOf(target), read: ({ accuracy }) => accuracy.rmse };
  const sizes = new Map(shortest.runs.map((run) => [keyOfCase({ ...run, horizon: 1 }), run.accuracy.zeroRmse]));
  return {
    unit: { name: "multiple of no change's at the shortest horizon" },
    read(run) {
      const size = sizes.get(keyOfCase({ ...run, horizon: 1 }));
      return size && run.accuracy.rmse !== null ? run.accuracy.rmse / size : null;
    },
  };
}

function errorBlocks(scopes: Scope[], horizons: number[], models: string[], facts: StudyFacts): BlockView[] {
  const coursesOf = (read: (run: RunResult) => Figure): Course[] =>
    models
      .map((model): Course => ({ model, values: scopes.map((scope) => meanOf(model, scope, read)) }))
      .filter(({ values }) => values.some((value) => value !== null));
  const { unit, read } = errorMeasure(scopes, facts);
  const [errors, ratios] = [coursesOf(read), coursesOf(overZero)];
  if (errors.length === 0) return [];
  const yLabel = `RMSE, as a ${unit.name}`;
  const format: FigureFormat = unit.scale ? (value) => `${precise(100 * value)}%` : precise;
  const ratioCaption = `${MEANINGS.overZero} It may fall while the error itself rises.`;
  return [
    {
      ...{
        kind: 'chart',
        title: 'Error as the horizon grows',
        x: horizons,
        xLabel: X_LABEL,
        yLabel,
        scale: unit.scale,
      },
      lines: errors.map(({ model, values }) => ({ label: model, values: values.map(plotted) })),
    },
    courseTable('Error by horizon', `The ${yLabel}, averaged over cases and seeds.`, format, errors, horizons),
    ...(ratios.length > 0 ? [courseTable('Error against no change', ratioCaption, fixed(3), ratios, horizons)] : []),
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
    ...groupBy(courses, ({ aim }) => aim).map((own): BlockView => ({
      ...{ kind: 'chart', title: `Coverage of the ${asAim(own[0].aim)} intervals`, x: horizons, xLabel: X_LABEL },
      ...{ yLabel: 'Outcomes inside, in %', scale: 'percent' },
      lines: [
        ...own.map(({ model, values }) => ({ label: model, values: values.map(plotted) })),
        { label: 'aim', values: horizons.map(() => own[0].aim), muted: true },
      ],
    })),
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
export function horizonSections(scopes: Scope[], facts: StudyFacts): SectionView[] {
  if (scopes.length < 2) return [];
  const horizonOf = ({ comparisons }: Scope): number => comparisons[0].horizon ?? 1;
  const rising = scopes.toSorted((a, b) => horizonOf(a) - horizonOf(b));
  const horizons = rising.map(horizonOf);
  const models = [...new Set(scopes.flatMap(({ runs }) => runs.map(({ model }) => model)))];
  return [
    {
      title: 'Horizons',
      blocks: [...errorBlocks(rising, horizons, models, facts), ...coverageBlocks(rising, horizons)],
    },
  ];
}
