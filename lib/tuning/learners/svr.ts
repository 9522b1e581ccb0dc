// The support vector machines as a learner. Each output has a machine of its own.
import { columnsToMatrix, concatenate, pick, sequence } from '../../core/arrays';
import { InputError } from '../../core/errors';
import type { Runtime } from '../../native/runtime';
import {
  type FitSvms,
  type Solver,
  type SvmFit,
  type SvmMachine,
  type SvmSettings,
  withSvmData,
  withSvmFolds,
} from '../../native/svm';
import { sum } from '../../stats/moments';
import { oneOutput, outputsOf, type Samples, weightedRows } from '../../svm/samples';
import { type SvrParameters, withDefaults } from '../../svm/settings';
import { type Expansion, expansionOf, kernelExpansion } from './expansion';
import { foldAlone, foldsTogether } from './folded-rows';
import { KnownFits } from './known-fits';
import type { Candidate, Fit, Folds, Learner, OutOfFold, Validate } from './learner';

/** What it leaves out has the default of `fitSvr`. */
export type SvrCandidate = Candidate & Partial<SvmSettings>;

export interface SvrOptions {
  /** What all candidates have in common. */
  shared?: SvrParameters;
  /** Default `simd`. */
  solver?: Solver;
  /** The latest fits. Searches of the same folds, one after another, can share it. */
  known?: KnownFits<OutOfFold>;
}

function machineOf(candidate: SvrCandidate, shared?: SvrParameters): SvmSettings {
  const machine = withDefaults(shared ? Object.assign({}, shared, candidate) : candidate, candidate.features);
  machine.scales = candidate.scales;
  return machine;
}

/** Puts some folds' data into the addon for the time of `work`. */
export type Opener = <Result>(work: (fit: FitSvms) => Promise<Result>) => Promise<Result>;

/** `fits` has, for each output, those of the parts of the folds. */
function joined(fits: SvmFit[][]): OutOfFold {
  const byOutput = fits.map((own) =>
    own.length === 1 ? own[0].predictions : concatenate(own.map((fit) => fit.predictions)),
  );
  const predictions = fits.length === 1 ? byOutput[0] : columnsToMatrix(byOutput).data;
  return {
    predictions,
    supportVectors: fits[0][0].supportVectors,
    converged: fits.every((own) => own.every(({ converged }) => converged)),
    overflowed: !Number.isFinite(sum(predictions)),
  };
}

function openAll<Result>(openers: Opener[], work: (fitters: FitSvms[]) => Promise<Result>): Promise<Result> {
  const open = (fitters: FitSvms[]): Promise<Result> =>
    fitters.length < openers.length ? openers[fitters.length]((fit) => open([...fitters, fit])) : work(fitters);
  return open([]);
}

/** `openersOf` gives one opener for each fold, or one for all, which then have the last one's settings. */
export function crossValidateSvms<Result>(
  { each, whole, remembers }: Folds,
  openersOf: (ofOneOutput: Folds) => Opener[],
  { shared, known = new KnownFits<OutOfFold>() }: SvrOptions,
  work: (validate: Validate<SvrCandidate>) => Promise<Result>,
): Promise<Result> {
  const outputs = sequence(0, outputsOf(each[0]) - 1);
  const openers = outputs.flatMap((output) =>
    openersOf({
      each: each.map((data) => oneOutput(data, output)),
      whole: whole && { ...whole, samples: oneOutput(whole.samples, output) },
      remembers,
    }),
  );
  const parts = openers.length / outputs.length;
  const folds = sequence(each.length - parts, each.length - 1);
  return openAll(openers, (fitters) =>
    work(async (candidates) => {
      const entries = candidates.map((inFold) => known.entryOf(folds.map((fold) => machineOf(inFold(fold), shared))));
      const fresh = [...new Set(entries.filter(({ fit }) => !fit))];
      if (fresh.length > 0) {
        const fits = await Promise.all(
          fitters.map((fit, i) => fit(fresh.map(({ candidate }) => candidate[i % parts]))),
        );
        for (const [i, entry] of fresh.entries())
          entry.fit = joined(outputs.map((output) => folds.map((_, part) => fits[output * parts + part][i])));
        known.trim(fresh[0]);
      }
      return entries.map(({ fit }) => fit).filter((fit) => fit !== undefined);
    }),
  );
}

function openersOf({ each, whole, remembers }: Folds, solver: Solver, runtime: Runtime): Opener[] {
  if (solver === 'libsvm') return each.map((data) => (work) => withSvmData(data, solver, runtime, work));
  const together = whole && foldsTogether(whole.samples, whole.folds, each);
  if (together) return [(work) => withSvmFolds(together, remembers, runtime, work)];
  return each.map((data) => (work) => withSvmFolds(foldAlone(data), remembers, runtime, work));
}

/** One expansion of the machines of all outputs. `rows` are those that they count their support vectors among. */
function fitOf(settings: SvmSettings, solver: Solver, machines: SvmMachine[], rows: number[]): Fit<Expansion> {
  if (machines.some(({ overflowed }) => overflowed)) {
    throw new InputError(
      'ERR_OVERFLOW',
      `The ${settings.kernel} kernel overflows on these rows with C ${settings.C} and gamma ${settings.gamma}. Scale x and y, or choose milder parameters.`,
    );
  }
  const supports: number[] = [];
  const places = new Int32Array(rows.length).fill(-1);
  for (const { supportRows } of machines)
    for (let i = 0; i < supportRows.length; i++)
      if (places[supportRows[i]] < 0) places[supportRows[i]] = supports.push(supportRows[i]) - 1;
  const coefficients = new Float64Array(supports.length * machines.length);
  for (const [output, { supportRows, coefficients: own }] of machines.entries())
    for (let i = 0; i < own.length; i++) coefficients[places[supportRows[i]] * machines.length + output] = own[i];
  const intercepts = Float64Array.from(machines, ({ intercept }) => intercept);
  return {
    state: { ...expansionOf({ ...settings, solver, coefficients, intercept: 0 }), intercepts },
    rows: pick(rows, supports),
    converged: machines.every(({ converged }) => converged),
  };
}

export function svrLearner(own: SvrOptions = {}): Learner<SvrCandidate, Expansion> {
  const { solver = 'simd', shared } = own;
  return {
    form: kernelExpansion,
    async fit(samples, candidates, runtime) {
      const settings = candidates.map((candidate) => machineOf(candidate, shared));
      const byOutput: SvmMachine[][] = [];
      for (let output = 0; output < outputsOf(samples); output++)
        byOutput.push(await withSvmData(oneOutput(samples, output), solver, runtime, (_, train) => train(settings)));
      const rows = weightedRows(oneOutput(samples, 0));
      return settings.map((machine, i) =>
        fitOf(
          machine,
          solver,
          byOutput.map((machines) => machines[i]),
          rows,
        ),
      );
    },
    crossValidate: (folds, runtime, work) =>
      crossValidateSvms(folds, (ofOneOutput) => openersOf(ofOneOutput, solver, runtime), own, work),
  };
}

/** How much each of a fit's features moves it, summed over its outputs. native/svm/effects.h has the measure. */
export function effectsOf(
  samples: Samples,
  { features, kernel = 'rbf' }: SvrCandidate,
  fit: Fit<Expansion>,
  runtime: Runtime,
): Promise<Float64Array> {
  const { coefficients, intercepts } = fit.state;
  const supportRows = Uint32Array.from(fit.rows);
  const machines = Array.from(intercepts, (_, output) => ({
    ...{ ...fit.state, kernel, features, supportRows },
    coefficients: coefficients.filter((__, i) => i % intercepts.length === output),
  }));
  return withSvmData({ x: samples.x, y: new Float64Array(samples.x.rows) }, 'simd', runtime, async (_, __, measure) =>
    (await measure(machines)).reduce((total, own) => total.map((effect, i) => effect + own[i])),
  );
}
