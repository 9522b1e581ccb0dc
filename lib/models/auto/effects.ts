// Which inputs mattered: how far the forecasts of some fitting rows move when a group of inputs is held at its centre.
import type { FlatMatrix } from '../../core/arrays';
import { groupMoves } from '../../native/design';
import type { DesignFit, WeightedSvr } from '../../native/design-types';
import type { Runtime } from '../../native/runtime';
import { standardDeviation } from '../../stats/moments';
import type { Choice } from '../choice';
import type { PathFitter } from '../paths/paths';
import { inputsOn } from './design';
import { ownInputs } from './lookback';
import { thinned } from './sample';
import type { Regression } from './state';

const ROWS = 100;
/** In spreads of what the base forecasts. */
const LEAST_EFFECT = 0.1;

/** Some of the base's regressors and of the SVRs' inputs. */
interface Group {
  name: string;
  /** Among the parts of the base's forecasts. */
  part?: number;
  inputs: number[];
}

function groupsOf({ lookback, design: { summary } }: Regression): { groups: Group[]; columns: Group[] } {
  const { lags, means } = ownInputs(lookback);
  let next = 0;
  const take = (length: number): number[] => Array.from({ length }, () => next++);
  const groups: Group[] = [
    { name: 'lags', part: 0, inputs: take(lags) },
    { name: 'means', part: 1, inputs: take(means) },
    { name: 'season', part: 2, inputs: [] },
  ];
  if (summary.forms.length === 0) return { groups, columns: [] };
  groups.push({ name: 'components', inputs: take(2 * summary.loadings.length) });
  const screened = take(summary.screened.length);
  const names = summary.screened.map(({ form }) => summary.forms[form].input.column);
  return {
    groups: [...groups, { name: 'columns', inputs: screened }],
    columns: [...new Set(names)].map((name) => ({
      name,
      inputs: screened.filter((_, i) => names[i] === name),
    })),
  };
}

/** `parameters` has each group's effect. `inputs` names the groups and the columns that mattered, the strongest first. */
export async function effectsOf(
  state: Regression,
  run: DesignFit,
  fitted: { rows: Uint32Array; x: FlatMatrix; svrs: WeightedSvr[] },
  runtime: Runtime,
): Promise<Pick<Choice, 'inputs' | 'parameters'>> {
  const rows = thinned(fitted.rows, ROWS);
  const { groups, columns } = groupsOf(state);
  const all = [...groups, ...columns];
  const places = all.map(({ inputs }) => Uint32Array.from(inputs));
  const moves = await groupMoves(fitted, inputsOn(run, rows), places, runtime);
  const effects = all.map(({ name, part }, i): [string, number] => {
    const ofBase = (row: number): number => (part === undefined ? 0 : run.parts[part][row]);
    return [name, standardDeviation(moves[i].map((move, j) => ofBase(rows[j]) + run.volatility[rows[j]] * move))];
  });
  return {
    inputs: effects
      .filter(([, effect]) => effect >= LEAST_EFFECT)
      .sort((a, b) => b[1] - a[1])
      .map(([name]) => name),
    parameters: Object.fromEntries(
      effects.slice(0, groups.length).map(([name, effect]) => [`${name}Effect`, Number(effect.toFixed(3))]),
    ),
  };
}

/** What one horizon's results say. `weight` is the path's. */
export function choiceOf(
  regression: Choice | undefined,
  { seasons, known }: PathFitter['effects'],
  weight: number,
): Choice {
  const matters = ([, effect]: [unknown, number]): boolean => weight * effect >= LEAST_EFFECT;
  const ofPath = [...known.filter(matters).map(([name]) => name), ...(seasons.some(matters) ? ['season'] : [])];
  const ofRegression = weight < 1 ? (regression?.inputs ?? []) : [];
  const effects = [
    ...seasons.map(([period, effect]) => [`season${period}Effect`, effect] as const),
    ...known.map(([name, effect]) => [`knownEffect.${name}`, effect] as const),
  ];
  return {
    ...regression,
    inputs: [...new Set(weight > 0.5 ? [...ofPath, ...ofRegression] : [...ofRegression, ...ofPath])],
    parameters: { pathWeight: weight, ...regression?.parameters, ...Object.fromEntries(effects) },
  };
}
