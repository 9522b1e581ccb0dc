// What a fit of a recipe keeps.
import type { z } from 'zod';
import { type FlatMatrix, rowOf, sequence, toMatrix } from '../../core/arrays';
import { finite, interval, listOf, options, parse } from '../../core/schema';
import type { FeatureSource } from '../../features/features';
import { featureSourceSchema } from '../../features/stored';
import { type Scale, scaleSchema } from '../../stats/scaling';
import { storedSvrSchema } from '../../svm/saved';
import type { SvrParameters } from '../../svm/settings';
import { assemble, memberOf } from '../../tuning/ensemble/ensemble';
import { type Ensemble, ensembleSchema } from '../../tuning/ensemble/stored';
import { expansionOf, kernelExpansion } from '../../tuning/learners/expansion';
import type { Form } from '../../tuning/learners/learner';
import { localRows } from '../../tuning/learners/local-svr';
import type { StateFormat } from '../model';

export interface RecipeState {
  source: FeatureSource;
  scales: Scale[];
  targetScale: Scale;
  /** A classifier's two directions. Its members vote. */
  classes?: [number, number];
  /** It reads the source's columns, scaled. */
  ensemble: Ensemble;
}

const schema: z.ZodType<RecipeState> = options({
  source: featureSourceSchema,
  scales: listOf(scaleSchema),
  targetScale: scaleSchema,
  classes: interval(finite).optional(),
  ensemble: ensembleSchema,
}).refine(
  ({ scales, ensemble }) => ensemble.columns === scales.length && ensemble.outputs === 1,
  'must have a scale for each input of its ensemble',
);

/** Version 1 held one machine, which read every column. */
function toVersion2(stored: unknown): unknown {
  const { machine, ...rest } = stored as { machine: unknown; scales: unknown[] };
  return { ...rest, machines: [{ features: [...rest.scales.keys()], machine }] };
}

type StoredMachine = { svr: unknown } | { x: number[][]; y: number[]; span: number; parameters: SvrParameters };

function unpacked(
  machine: StoredMachine,
  columns: number,
): { x: FlatMatrix; form: Form; state: unknown; classes?: [number, number] } {
  if (!('svr' in machine)) {
    const { x, y, ...rest } = machine;
    return { x: toMatrix(x, 'x', columns), form: localRows, state: { ...rest, y: Float64Array.from(y) } };
  }
  const svr = parse(storedSvrSchema, machine.svr, 'svr');
  return {
    x: toMatrix(svr.vectors, 'vectors', columns),
    form: kernelExpansion,
    state: expansionOf(svr),
    classes: svr.classes,
  };
}

/** In version 2 each machine had its own rows, with only the columns that it read. */
function toVersion3(stored: unknown): unknown {
  const { machines, ...rest } = stored as {
    machines: { features: number[]; machine: StoredMachine }[];
    scales: unknown[];
  };
  const parts = machines.map(({ features, machine }) => ({ features, ...unpacked(machine, features.length) }));
  const [rows, columns] = [parts.reduce((total, { x }) => total + x.rows, 0), rest.scales.length];
  const all = { rows, columns, data: new Float64Array(rows * columns) };
  let next = 0;
  const members = parts.map(({ features, x, form, state }) => {
    const own = sequence(next, (next += x.rows) - 1);
    own.forEach((row, i) => rowOf(x, i).forEach((value, k) => (all.data[row * columns + features[k]] = value)));
    return memberOf(form, features, { rows: own, state }, 1 / parts.length);
  });
  return { ...rest, classes: parts[0].classes, ensemble: assemble(all, 1, members) };
}

export const recipeState: StateFormat<RecipeState> = {
  version: 3,
  schema,
  migrations: { 1: toVersion2, 2: toVersion3 },
};

/** The model of another learner has never had another state. */
export const learnerState: StateFormat<RecipeState> = { version: 1, schema };
