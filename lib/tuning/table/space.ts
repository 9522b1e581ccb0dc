// What the search varies, and the machine that a point of it stands for.
import { pickColumns, sequence } from '../../core/arrays';
import { InputError } from '../../core/errors';
import type { SvmSettings } from '../../native/svm';
import { type AlgorithmSettings, algorithmNamed, herdSchema } from '../../search/algorithms';
import type { Space } from '../../search/space';
import { mean, standardDeviation } from '../../stats/moments';
import { allFeatures, type SvrParameters, withDefaults } from '../../svm/settings';
import { MOST_TRIALS, type SvrGrid, type TuneSettings } from './options';
import { evolvesScales, type Preparation, toUnitSize } from './preparation';
import { MIDDLE_SQUASH, SQUASHES } from '../ensemble/scaling';
import type { TrainingTable } from './training-table';

/** A grid's point holds parameters of `fitSvr`. In a search, C, gamma and epsilon are relative to the data's size. */
export interface Point extends Omit<SvrParameters, 'kernel'> {
  kernel?: SvmSettings['kernel'];
  squash?: number;
  /** The power of each column's relevance in its scale. At 0 the pilot is ignored. */
  trust?: number;
  [column: `scale${number}`]: number;
}

/** A parameter's values, and where a search starts and how far the evolution strategy steps, as shares of their range. */
type Gene = [values: Space<Point>[keyof Point], start: number, step: number];

/** The arguments are powers of 2. */
const octaves = (low: number, high: number, start: number, step: number): Gene => [
  { log: [2 ** low, 2 ** high] },
  (start - low) / (high - low),
  step / (high - low),
];

const ROWS_PER_SCALE = 20;

function genesOf({ type, x }: TrainingTable, settings: TuneSettings): Record<string, Gene> {
  const plain: Record<string, Gene> = {
    C: octaves(-5, 8, 1, 1.5),
    gamma: octaves(-9, 4, -1, 1.2),
    ...(type === 'nu' && { nu: [{ real: [0.1, 1] }, 0.5, 0.17] }),
    ...(type === 'epsilon' && { epsilon: octaves(-8, 0, -3, 1) }),
  };
  if (!evolvesScales(settings)) return plain;
  // With few rows for each column, bold steps in their scales would only find the noise of the folds.
  const step = 1.4 * Math.min(1, Math.sqrt(x.rows / (ROWS_PER_SCALE * x.columns)));
  return {
    ...plain,
    kernel: [{ choice: ['rbf', 'matern'] }, 0.5, 1],
    squash: [{ choice: SQUASHES }, 0.5, 0.25],
    trust: [{ real: [0, 1.5] }, 1 / 3, 1 / 6],
    ...Object.fromEntries(sequence(0, x.columns - 1).map((column) => [`scale${column}`, octaves(-5, 5, 0, step)])),
  };
}

export function gridSpace(grid: SvrGrid): { space: Space<Point>; points: number } {
  const lists = Object.entries<readonly unknown[] | undefined>(grid).flatMap(([name, values]) =>
    values ? [{ name, choice: [...new Set(values)] }] : [],
  );
  const points = lists.reduce((product, { choice }) => product * choice.length, 1);
  if (points > MOST_TRIALS)
    throw new InputError('ERR_TOO_LARGE', `options.grid has ${points} points; the limit is ${MOST_TRIALS}`);
  return { space: Object.fromEntries(lists.map(({ name, choice }) => [name, { choice }])) as Space<Point>, points };
}

export function evolvedSpace(
  table: TrainingTable,
  settings: TuneSettings,
): { space: Space<Point>; algorithm: AlgorithmSettings; start: Float64Array } {
  const { algorithm: name = 'es' } = settings;
  const genes = Object.entries(genesOf(table, settings));
  const [start, steps] = ([1, 2] as const).map((part) => Float64Array.from(genes, ([, gene]) => gene[part]));
  const breeding = { tournament: 3, crossover: 'blend', crossoverRate: 0.9, mutationRate: 1 / genes.length } as const;
  return {
    space: Object.fromEntries(genes.map(([gene, [values]]) => [gene, values])) as Space<Point>,
    start,
    algorithm: name === 'es' ? { name, start, steps } : algorithmNamed(name, breeding, herdSchema.parse(undefined)),
  };
}

/** The machine of a point, for the prepared inputs of so many rows. */
export type MachineAt = (point: Point, preparation: Preparation, rows: number) => SvmSettings;

export const squashAt = ({ squash = MIDDLE_SQUASH }: Point): number => squash;

/** The sizes that scaling would have taken out. */
function sizesOf({ x, y, type }: TrainingTable): { ofY: number; varianceOfX: number } {
  const variances = Float64Array.from(
    allFeatures(x.columns),
    (column) => standardDeviation(pickColumns(x, [column]).data) ** 2,
  );
  return { ofY: type === 'c' ? 1 : standardDeviation(y) || 1, varianceOfX: mean(variances) || 1 };
}

export function machinesFor(table: TrainingTable, settings: TuneSettings): MachineAt {
  const { type, weights } = table;
  const { ofY, varianceOfX } = settings.scale || settings.grid ? { ofY: 1, varianceOfX: 1 } : sizesOf(table);
  const typicalWeight = weights ? mean(weights) : 1;
  const keys = sequence(0, table.x.columns - 1).map((column) => `scale${column}` as const);
  const featuresByCount: Uint32Array[] = [];
  // It runs for every trial in every fold, so it copies no object and makes one array.
  return (point, { inputs }, rows) => {
    const { trust } = point;
    const machine: SvmSettings = withDefaults(point, (featuresByCount[inputs.length] ??= allFeatures(inputs.length)));
    machine.type = type;
    if (settings.grid) return machine;
    machine.C = (machine.C * ofY) / typicalWeight;
    machine.gamma = machine.gamma / inputs.length / varianceOfX;
    machine.epsilon *= ofY;
    // The last digits of a solve cost much and change no choice, and the bound keeps a costly corner from ruling.
    machine.tolerance = 0.01 * ofY;
    machine.maxIterations = 15 * rows;
    if (trust === undefined) return machine;
    const scales = new Float64Array(inputs.length);
    inputs.forEach(({ column, relevance }, i) => (scales[i] = relevance ** trust * point[keys[column]]));
    machine.scales = toUnitSize(scales);
    return machine;
  };
}
