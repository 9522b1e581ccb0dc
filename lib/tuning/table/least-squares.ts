// Least-squares SVRs as contenders. Each learns its own scales and warps by gradient, so they need no search.
import { type FlatMatrix, pickRows, pickValues } from '../../core/arrays';
import { deriveSeed } from '../../core/hash';
import { fitTableMembers, type FittedMember, type MemberTask, screenTable, type TableRows } from '../../native/experts';
import { mean, sum } from '../../stats/moments';
import { type Scale, scaled, standardScale, unscaled, UNSCALED } from '../../stats/scaling';
import { memberOf } from '../ensemble/ensemble';
import { localExperts } from '../learners/experts';
import { rowsFrom } from '../splitter';
import type { Contender, Refitted } from './contenders';
import type { TableJob } from './job';
import { type Pass, type Passes, passesOf } from './passes';
import { effortFor, MOST_COLUMNS, type Recipe, recipesFor } from './recipes';
import { sampleOf } from './sampling';
import { unitOfEachRow } from './units';

/** A pass with its data, and what screening found in the rows that steer it. */
interface ReadyPass extends Pass {
  data: TableRows;
  evidence: Float64Array;
}

/** The recipes that are fitted in the same passes. */
interface Family extends Passes {
  recipes: Recipe[];
  readyLast: ReadyPass[];
}

/** The job with its target standardised, or -1 and 1. */
interface ScaledJob extends TableJob {
  whole: TableRows;
  target: Scale;
}

const MOST_SCREENED_ROWS = 4000;
/** In spans of a column's bulk. */
const TREND_REACH = 20;
/** Screening cannot rule a column out, so each starts with at least this share of a telling one's scale. */
const LEAST_RELEVANCE = 0.2;
/** Among so few, the gradient finds the telling columns unaided. */
const FEW_COLUMNS = 12;

function hasSkew({ table: { y, classes }, target: { centre, spread } }: ScaledJob): boolean {
  return (
    !classes &&
    y.every((value) => value > 1e-9 * centre) &&
    mean(y.map((value) => ((value - centre) / spread) ** 3)) > 1
  );
}

const tellingIn = (evidence: Float64Array): number => evidence.filter((own) => own > 1).length;

function columnsFor(
  { isSparse }: Recipe,
  { evidence, steering }: ReadyPass,
): Pick<MemberTask, 'features' | 'relevance'> {
  const telling = tellingIn(evidence);
  const wanted = isSparse ? Math.max(1, telling) : Math.max(telling, 2 * FEW_COLUMNS, steering.length / 8);
  const features = rowsFrom(0, evidence.length)
    .sort((a, b) => evidence[b] - evidence[a])
    .slice(0, Math.min(MOST_COLUMNS, wanted))
    .sort();
  const isUnaided = evidence.length <= FEW_COLUMNS || telling === 0;
  return {
    features,
    relevance: pickValues(evidence, features).map((own) => (isUnaided || own > 1 ? 1 : LEAST_RELEVANCE)),
  };
}

function taskOf(recipe: Recipe, pass: ReadyPass, { centre, spread }: Scale, seed: number): MemberTask {
  return {
    ...{ ...recipe, ...pass, ...columnsFor(recipe, pass), ...effortFor(pass.steering.length) },
    // A trend in a logarithm would grow without bound.
    reach: recipe.isLog ? 0 : TREND_REACH,
    logOffset: recipe.isLog ? centre / spread : undefined,
    seed: deriveSeed(seed, 'least-squares', JSON.stringify(recipe)),
  };
}

async function readied(pass: Pass, job: ScaledJob): Promise<ReadyPass> {
  const { whole, table, settings, runtime } = job;
  const data = pass.known ? { ...whole, x: job.codedBy(pass.known) } : whole;
  if (whole.x.columns <= FEW_COLUMNS) return { ...pass, data, evidence: new Float64Array(whole.x.columns) };
  const rows = sampleOf(pass.steering, MOST_SCREENED_ROWS, table.classes && table.actual, settings.seed, 'screening');
  return { ...pass, data, evidence: await screenTable(data, rows, runtime) };
}

/** The mean of the fits. */
function refittedOf(fits: FittedMember[], columns: number): Refitted {
  const effects = new Float64Array(columns);
  for (const fit of fits) fit.features.forEach((column, i) => (effects[column] += fit.effects[i] / fits.length));
  const members = fits.map(({ features, rows, model }) =>
    memberOf<unknown>(localExperts, features, { rows, state: model }, 1 / fits.length),
  );
  return { members, effects };
}

async function familyOf(passes: Passes, job: ScaledJob): Promise<Family> {
  const readyLast = await Promise.all(passes.last.map((pass) => readied(pass, job)));
  const [{ evidence, fitted }] = readyLast;
  const telling = tellingIn(evidence);
  const has = { skew: hasSkew(job), idleColumns: telling > 0 && telling < evidence.length / 2 };
  return { ...passes, readyLast, recipes: recipesFor(fitted.length, evidence.length, has) };
}

/** Every recipe in one pass after another. The passes must share their data. */
function fitAll(
  recipes: Recipe[],
  passes: ReadyPass[],
  { target, settings, runtime }: ScaledJob,
  onProgress?: (completed: number) => void,
): Promise<FittedMember[]> {
  const tasks = passes.flatMap((pass) => recipes.map((recipe) => taskOf(recipe, pass, target, settings.seed)));
  return fitTableMembers(passes[0].data, tasks, runtime, onProgress);
}

async function contendersOf(
  { testing, last, readyLast, recipes }: Family,
  job: ScaledJob,
  onProgress: (completed: number) => void,
): Promise<Contender[]> {
  const {
    whole: { x, y },
    target,
    tests,
    scores,
  } = job;
  const outputs = y.columns;
  const fits: FittedMember[] = [];
  const report = (more: number): void => onProgress(fits.length + more);
  if (testing === last) fits.push(...(await fitAll(recipes, readyLast, job, report)));
  else for (const pass of testing) fits.push(...(await fitAll(recipes, [await readied(pass, job)], job, report)));

  return recipes.map((recipe, place) => {
    const own = fits.filter((_, i) => i % recipes.length === place);
    const byRow = new Float64Array(y.data.length);
    for (const [pass, { predictions }] of own.entries())
      testing[pass].tested.forEach((row, i) =>
        byRow.set(predictions.subarray(i * outputs, (i + 1) * outputs), row * outputs),
      );
    const values = unscaled(pickRows({ ...y, data: byRow }, tests.rows).data, target);
    return {
      parameters: { type: 'least-squares', kernel: recipe.kernel, ...(recipe.isLog && { target: 'log' }) },
      ...{ converged: true, isUnchosen: false, hasTrend: !recipe.isLog, target },
      judged: values.every(Number.isFinite) ? scores.judge(values) : undefined,
      fit: async () => refittedOf(testing === last ? own : await fitAll([recipe], readyLast, job), x.columns),
    };
  });
}

export async function leastSquaresContenders(given: TableJob): Promise<Contender[]> {
  const { table, division, settings } = given;
  const { x, outputs, classes, weights = new Float64Array(table.x.rows).fill(1) } = table;
  const target = classes ? UNSCALED : standardScale(table.y);
  const y: FlatMatrix = { rows: x.rows, columns: outputs, data: scaled(table.y, target) };
  const job = { ...given, target, whole: { x, y, weights, units: unitOfEachRow(division.units, x.rows) } };
  const families = await Promise.all(passesOf(job).map((passes) => familyOf(passes, job)));
  const sizes = Float64Array.from(families, ({ testing, recipes }) => testing.length * recipes.length);
  const report = (completed: number): void =>
    settings.onProgress?.({ stage: 'least-squares', completed, total: sum(sizes), loss: NaN });
  report(0);
  const contenders: Contender[] = [];
  for (const [i, family] of families.entries())
    contenders.push(...(await contendersOf(family, job, (completed) => report(sum(sizes.slice(0, i)) + completed))));
  return contenders;
}
