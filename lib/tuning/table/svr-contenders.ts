// The trials of the search as contenders.
import { pickSamples } from '../../svm/samples';
import { memberOf } from '../ensemble/ensemble';
import { effectsOf, svrLearner } from '../learners/svr';
import { rowsFrom } from '../splitter';
import { POPULATION } from './budget';
import type { Contender, Refitted, TrialParameters } from './contenders';
import type { TableJob } from './job';
import { inputsUnder, type Preparation, prepare, preparedSamples } from './preparation';
import { sampleOf } from './sampling';
import { searchTable } from './search';
import { type MachineAt, machinesFor, type Point, squashAt } from './space';
import type { TrainingTable } from './training-table';

/** What the last fits share. */
interface LastFits extends TableJob {
  machineAt: MachineAt;
  preparation: Preparation;
}

/** The rows of one refit. Samples differ by label, so that an ensemble sees more rows than any of its members. */
function refitSample({ table: { actual, classes }, settings, budget }: TableJob, label: string | number): Uint32Array {
  return sampleOf(rowsFrom(0, actual.length), budget.refitRows, classes && actual, settings.seed, 'refit', label);
}

function byColumn({ table, preparation }: LastFits, values: Float64Array): Float64Array {
  const all = new Float64Array(table.x.columns);
  values.forEach((value, i) => (all[preparation.inputs[i].column] = value));
  return all;
}

/** A trial's machine as it is, or would be, refitted. */
function parametersOf(job: LastFits, point: Point): TrialParameters {
  const { settings, machineAt, preparation, budget } = job;
  const { type, kernel, C, gamma, nu, epsilon, scales } = machineAt(point, preparation, budget.refitRows);
  return {
    ...{ type, kernel, C, gamma },
    ...(type === 'nu' && { nu }),
    ...(type === 'epsilon' && { epsilon }),
    ...(settings.grid && point),
    ...(settings.scale && { squash: squashAt(point) }),
    ...(scales && { scales: [...byColumn(job, scales)] }),
  };
}

async function refitOne(job: LastFits, point: Point, place: number): Promise<Refitted> {
  const { preparation } = job;
  // A large fit shares its work with the idle threads.
  const runtime = { ...job.runtime, mostFits: 1 };
  const [rows, squash, learner] = [refitSample(job, place), squashAt(point), svrLearner()];
  const samples = await preparedSamples(pickSamples(job.table, rows), preparation, [squash], runtime);
  const { features, scalings } = inputsUnder(preparation, squash);
  const settings = job.machineAt(point, preparation, rows.length);
  const [fit] = await learner.fit(samples, [settings], runtime);
  const kept = { ...fit, rows: Array.from(fit.rows, (row) => rows[row]) };
  return {
    members: [{ ...memberOf(learner.form, features, kept, 1), scalings }],
    effects: byColumn(job, await effectsOf(samples, settings, fit, runtime)),
  };
}

/**
 * A margin gives a rare class up, and then says nothing of which rows are nearest to it. So each class gets the same weight,
 * and the calibration puts their shares back.
 */
function balanced(table: TrainingTable): TrainingTable {
  const { actual, weights, classes = [] } = table;
  const totals = new Float64Array(classes.length);
  actual.forEach((own, row) => (totals[own] += weights?.[row] ?? 1));
  return { ...table, weights: actual.map((own, row) => (weights?.[row] ?? 1) / totals[own]) };
}

/** `preparation` is that of the last fits. */
export async function svrContenders(given: TableJob): Promise<{ contenders: Contender[]; preparation: Preparation }> {
  const job = given.scores.areLogits ? { ...given, table: balanced(given.table) } : given;
  const { table, settings, runtime } = job;
  const machineAt = machinesFor(table, settings);
  const trials = await searchTable(job, machineAt);
  const preparation = await prepare(pickSamples(table, refitSample(job, 'scaling')), table.type, settings, runtime);
  const last = { ...job, machineAt, preparation };
  const contenders = trials.map(({ point, order, converged, judged }) => ({
    ...{ parameters: parametersOf(last, point), converged, judged, target: preparation.target },
    isUnchosen: settings.grid !== undefined || order < POPULATION,
    fit: (place: number) => refitOne(last, point, place),
  }));
  return { contenders, preparation };
}
