// Which inputs mattered: how far the forecasts of some fitting rows move when a group of inputs is held at its centre.
import { type FlatMatrix, pickValues } from '../../core/arrays';
import type { ForecastContext } from '../../features/context';
import type { DesignRun } from '../../native/design-types';
import { standardDeviation } from '../../stats/moments';
import { runMember } from '../../tuning/ensemble/ensemble';
import type { Choice } from '../choice';
import { inputsOn } from './design';
import { ownInputs } from './layout';
import { thinned } from './sample';
import type { AutoState } from './state';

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

function groupsOf({ layout, design: { panel } }: AutoState): { groups: Group[]; columns: Group[] } {
  const { lags, means } = ownInputs(layout);
  let next = 0;
  const take = (length: number): number[] => Array.from({ length }, () => next++);
  const groups: Group[] = [
    { name: 'lags', part: 0, inputs: take(lags) },
    { name: 'means', part: 1, inputs: take(means) },
    { name: 'season', part: 2, inputs: [] },
  ];
  if (panel.readings.length === 0) return { groups, columns: [] };
  groups.push({ name: 'components', inputs: take(2 * panel.loadings.length) });
  const screened = take(panel.screened.length);
  const names = panel.screened.map(({ reading }) => panel.readings[reading].input.column);
  return {
    groups: [...groups, { name: 'columns', inputs: screened }],
    columns: [...new Set(names)].map((name) => ({
      name,
      inputs: screened.filter((_, i) => names[i] === name),
    })),
  };
}

function without(x: FlatMatrix, inputs: number[]): FlatMatrix {
  const data = x.data.slice();
  for (let row = 0; row < x.rows; row++) for (const input of inputs) data[row * x.columns + input] = 0;
  return { ...x, data };
}

/** `parameters` has each group's effect. `inputs` names the groups and the columns that mattered, the strongest first. */
export async function effectsOf(
  state: AutoState,
  run: DesignRun,
  fitted: Uint32Array,
  given: ForecastContext,
): Promise<Pick<Choice, 'inputs' | 'parameters'>> {
  const rows = thinned(fitted, ROWS);
  const x = inputsOn(run, rows);
  const { ensemble } = state;
  const context = { ...given, memory: new Map() }; // So each member is packed once.
  const byMember: Float64Array[] = [];
  for (const member of ensemble.members) byMember.push(await runMember(member, ensemble, x, context));

  async function effectOf({ name, part, inputs }: Group): Promise<[string, number]> {
    const moves = part === undefined ? new Float64Array(rows.length) : pickValues(run.parts[part], rows);
    const held = without(x, inputs);
    for (const [index, member] of ensemble.members.entries()) {
      if (!member.features.some((input) => inputs.includes(input))) continue;
      const outputs = await runMember(member, ensemble, held, context);
      outputs.forEach(
        (value, i) => (moves[i] += member.weight * run.volatility[rows[i]] * (byMember[index][i] - value)),
      );
    }
    return [name, standardDeviation(moves)];
  }

  const { groups, columns } = groupsOf(state);
  const effects: [string, number][] = [];
  for (const group of [...groups, ...columns]) effects.push(await effectOf(group));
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
