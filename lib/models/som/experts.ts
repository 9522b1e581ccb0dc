// The models that serve the cells of a map.
import type { z } from 'zod';
import { type FlatMatrix, rowsOf } from '../../core/arrays';
import { byShape, isRecord, listOf, options } from '../../core/schema';
import { nonlinearSchema } from '../../features/stored';
import { applyLearners, type Examples, learn, type Nonlinear } from '../../native/learners';
import type { Runtime } from '../../native/runtime';
import type { Scored } from '../../search/search';
import { meanSquaredError } from '../../stats/accuracy';
import { trainSvr } from '../../svm/fit';
import { createModel } from '../../svm/model';
import { type SavedSvr, storedSvrSchema } from '../../svm/saved';
import { allFeatures } from '../../svm/settings';
import { type SvrCandidate, svrLearner } from '../../tuning/learners/svr';
import { blockFolds, type Splitter } from '../../tuning/splitter';
import { tune } from '../../tuning/tune';

/** Plain JSON. */
export type Expert = { svr: SavedSvr } | { networks: Nonlinear[] };

export const expertSchema: z.ZodType<Expert> = byShape<Expert>((value) =>
  isRecord(value) && 'svr' in value
    ? options({ svr: storedSvrSchema })
    : options({ networks: listOf(nonlinearSchema(250)) }),
);

export type Trainer = (examples: Examples) => Promise<Expert>;

/** Settles what all cells share. The splitter gives the fitted rows and the validation rows. */
export type ExpertKind = (examples: Examples, splitter: Splitter, seed: number, runtime: Runtime) => Promise<Trainer>;

const BUDGET = { maxIterations: 100_000, solver: 'simd' } as const;

const CELL_FOLDS = 5;

/** Trains SVRs with the C and gamma of a grid that did best on these examples. */
async function tunedTrainer({ x, y }: Examples, splitter: Splitter, runtime: Runtime): Promise<Trainer> {
  const { trials } = await tune<{ C: number; gamma: number }, Scored, SvrCandidate>(
    {
      ...{ x: rowsOf(x, 0, y.length), y, splitter, learner: svrLearner({ shared: BUDGET }) },
      space: { C: { choice: [1 / 16, 1 / 2, 4, 32] }, gamma: { choice: [1 / 64, 1 / 8, 1, 4] } },
      candidateAt: ({ C, gamma }) => ({ C, gamma: gamma / x.columns, features: allFeatures(x.columns) }),
      scorer: ({ predictions }, actual) => ({ loss: meanSquaredError(actual, predictions) }),
    },
    { keep: 1 },
    runtime,
  );
  const { C, gamma } = trials[0].candidate;
  return async (examples) => ({ svr: await trainSvr(examples, { ...BUDGET, C, gamma }, runtime) });
}

/** All cells share the parameters of one SVR on all the fitted rows. */
export const svrExperts: ExpertKind = (examples, splitter, _, runtime) => tunedTrainer(examples, splitter, runtime);

/** Each cell cross-validates on its own rows, which leaves the validation rows to judge the map's growth. */
export const selfTunedSvrExperts: ExpertKind = (_, __, ___, runtime) =>
  Promise.resolve(async (examples) => (await tunedTrainer(examples, blockFolds(CELL_FOLDS), runtime))(examples));

/** A cell has too few rows to choose a network's size by, so it averages three sizes. */
export const networkExperts: ExpertKind = ({ x }, _, seed, runtime) =>
  Promise.resolve(async (examples) => {
    const training = {
      heldOut: Math.ceil(examples.y.length / 5),
      population: 0,
      rounds: 300,
      learningRate: 0.05,
      momentum: 0.8,
      seed,
    };
    const learned = await learn(
      [4, 8, 16].map((size) => ({ ...training, type: 'mlp', inputs: x.columns, size })),
      examples,
      runtime,
    );
    return { networks: learned.map(({ learner }) => learner) };
  });

export async function predictByExpert(expert: Expert, x: FlatMatrix, runtime: Runtime): Promise<Float64Array> {
  if ('svr' in expert) return createModel(expert.svr, runtime.instructionSet).predict(x);
  const outputs = await applyLearners(expert.networks, { x, y: new Float64Array(x.rows) }, 0, runtime);
  return outputs[0].map((_, row) => outputs.reduce((sum, output) => sum + output[row], 0) / outputs.length);
}
