// A run as plain data, without its series and seed, for another thread or process.
import { parse } from '../core/schema';
import { poolSchema, type PoolSettings } from '../features/pool/families';
import { withCode, withoutCode } from '../spec/functions';
import { type ResolvedStudy, resolveModel } from '../spec/schema';
import { describeStudy } from '../spec/stored-study';
import type { PlannedRun } from '../walk/plan';

export interface RunPlan {
  run: Omit<PlannedRun, 'series' | 'seed'>;
  pool: PoolSettings;
}

/** The model and the pool, with a fingerprint for each function of the user's. */
export function codeOf(entry: PlannedRun['entry'], study: ResolvedStudy): unknown {
  const { models, pool } = describeStudy({ ...study, targets: [], seeds: [], data: [], models: [entry] });
  // A model that reads no pool must not ask a worker for the pool's functions.
  return withoutCode({ models, pool: entry.model.needs(entry.settings).pool ? pool : {} });
}

export function planContent(run: PlannedRun, code: unknown): object {
  const left = {
    entry: undefined,
    series: undefined,
    seed: undefined,
    resample: undefined,
    coverages: undefined,
    features: undefined,
    peers: undefined,
  };
  return { code, ...run, ...left };
}

/** `remedy` says how to supply a function that is not among `functions`. */
export function unpackPlan(content: unknown, functions: readonly unknown[], remedy: string): RunPlan {
  const { code, ...run } = content as Omit<RunPlan['run'], 'entry'> & { code: unknown };
  const { models, pool } = withCode(code, functions, remedy) as { models: [Record<string, unknown>]; pool: unknown };
  return { run: { ...run, entry: resolveModel(models[0], 'model') }, pool: parse(poolSchema, pool, 'pool') };
}
