// What the models of one case chose, and how their searches went.
import { groupBy } from '../../core/arrays';
import type { RunResult } from '../../evaluation/results';
import type { Choice, SearchSummary } from '../../models/choice';
import type { StopReason } from '../../search/tally';
import { brief, fixed, percentage, precise } from '../figures';
import type { TableView } from '../view';
import { MEANINGS } from './meanings';
import { type TableColumn, figures, modelTable, shares, tableOf, words } from './table';

const STOPS: Record<StopReason, string> = {
  evaluations: 'it had used its evaluations',
  generations: 'it had used its generations',
  patience: 'it had gained nothing for too long (patience)',
  settleWithin: 'its candidates scored much alike (settleWithin)',
  grid: 'its grid was complete',
  exhausted: 'no new candidate was left',
  abort: 'it was aborted',
};

/** The generation, from 1, that first had the final fitness. */
const lastGainOf = ({ history }: SearchSummary): number => history.indexOf(history.at(-1) ?? null) + 1;

function describeStops(searches: SearchSummary[]): string {
  const reasons = groupBy(searches, ({ stoppedBy }) => stoppedBy ?? '').map((own) => ({
    reason: own[0].stoppedBy ? STOPS[own[0].stoppedBy] : 'not recorded',
    times: own.length,
  }));
  return reasons
    .map(({ reason, times }) => (searches.length > 1 ? `${times} of ${searches.length}: ${reason}` : reason))
    .join('; ');
}

export function searchesTable(runs: RunResult[]): TableView[] {
  const rows = runs.flatMap(({ model, seed, windows }) =>
    windows.flatMap(({ search, test }) => (search ? [{ ...search, model, seed, from: test[0] }] : [])),
  );
  if (rows.length === 0) return [];
  const caption = 'A model searches again for each window. One that still gained at its end may do better with more.';
  return [
    modelTable<(typeof rows)[number]>(
      { title: 'Searches', caption },
      rows,
      [
        { title: 'Why it stopped', meaning: 'The first limit that the search reached.', cellOf: describeStops },
        figures('Generations', 'Those of the search that was kept.', fixed(0), ({ history }) => history.length),
        figures('Last gain', 'The generation that found the winner.', fixed(0), lastGainOf),
        figures('Candidates', 'How many were scored.', fixed(0), ({ evaluations }) => evaluations),
      ],
      { nameOfPart: ({ seed, from }) => `seed ${seed}, from ${from}` },
    ),
  ];
}

/** The season or the known input whose effect a parameter of that name holds. */
export function effectIn(parameter: string): string | undefined {
  const period = /^season(\d+)Effect$/.exec(parameter)?.[1];
  return period ? `season of ${period} rows` : /^knownEffect\.(.*)$/s.exec(parameter)?.[1];
}

export function fitEffectsTable(runs: RunResult[]): TableView[] {
  const rows = runs.flatMap(({ model, seed, windows }) =>
    Object.entries(windows[windows.length - 1].parameters ?? {}).flatMap(([key, size]) => {
      const effect = effectIn(key);
      return effect === undefined ? [] : { model, seed, effect, size: Number(size) };
    }),
  );
  if (rows.length === 0) return [];
  const meaning =
    'How far it moves the series, in standard deviations of the series. It is 0 without evidence of an effect.';
  return [
    modelTable<(typeof rows)[number]>(
      { title: 'What mattered', caption: `In the last fit. Size: ${meaning}` },
      rows,
      [
        words('Effect', 'A season, a column that is known ahead, or the holidays.', ({ effect }) => effect),
        figures('Size', meaning, fixed(3), ({ size }) => size),
      ],
      { apartBy: ({ effect }) => effect },
    ),
  ];
}

/** `converged` is the solver's flag and says nothing of the search, so it shows only as a fault. */
export function describeParameters({ parameters: { converged, ...others } = {} }: Choice): string {
  const described = Object.entries(others)
    .filter(([key]) => effectIn(key) === undefined)
    .map(([key, value]) => `${key} ${typeof value === 'number' ? brief(value) : String(value)}`);
  return [...described, ...(converged === false ? ['the solver stopped short of its tolerance'] : [])].join(', ');
}

export function parametersTable(runs: RunResult[]): TableView[] {
  const describe = ({ windows }: RunResult): string => describeParameters(windows[windows.length - 1]);
  const rows = runs.filter(describe);
  const column: TableColumn<RunResult> = {
    title: 'Parameters',
    meaning: 'What the model chose or estimated for the last window.',
    cellOf: (own) => (new Set(own.map(describe)).size > 1 ? `Seed ${own[0].seed}: ` : '') + describe(own[0]),
  };
  return rows.length === 0 ? [] : [modelTable({ title: 'Parameters of the last fit' }, rows, [column])];
}

export function inSampleTable(runs: RunResult[]): TableView[] {
  const rows = runs.filter(({ inSample }) => inSample);
  if (rows.length === 0) return [];
  const caption = 'The first fit, on its own training and validation rows. A close fit is no sign of skill.';
  return [
    modelTable({ title: 'In sample', caption }, rows, [
      figures('RMSE', MEANINGS.rmse, precise, ({ inSample }) => inSample?.rmse),
      figures('MAE', MEANINGS.mae, precise, ({ inSample }) => inSample?.mae),
      figures('Hits', MEANINGS.hits, percentage(1), ({ inSample }) => inSample?.hitRate),
      rows[0].trading !== null &&
        figures('Return', MEANINGS.annualReturn, percentage(2), ({ inSample }) => inSample?.trading?.annualisedReturn),
    ]),
  ];
}

export function inputsTable(runs: RunResult[]): TableView[] {
  const choosers = groupBy(
    runs.filter(({ windows }) => windows.some(({ inputs }) => inputs?.length)),
    ({ model }) => model,
  ).map((seeds) => ({
    model: seeds[0].model,
    fits: seeds.flatMap(({ windows }) => windows.map(({ inputs }) => new Set(inputs))),
  }));
  const shareOf = (input: string, fits: Set<string>[]): number =>
    fits.filter((chosen) => chosen.has(input)).length / fits.length;
  const inputs = [...new Set(choosers.flatMap(({ fits }) => fits.flatMap((chosen) => [...chosen])))]
    .map((input) => ({ input, used: choosers.map(({ fits }) => shareOf(input, fits)) }))
    .sort((a, b) => b.used.reduce((sum, share, k) => sum + share - a.used[k], 0));
  if (inputs.length === 0) return [];
  const meaning = "The share of that model's fits, over all windows and seeds, that used the input.";
  const caption = `All ${inputs.length}, the most used first. An input that matters is chosen again and again.`;
  return [
    tableOf({ title: 'Inputs chosen', caption }, inputs, [
      words('Input', 'A lag, a column, a feature or a simple forecast.', ({ input }) => input),
      ...choosers.map(({ model }, k) =>
        shares<(typeof inputs)[0]>(model, meaning, percentage(0), ({ used }) => used[k]),
      ),
    ]),
  ];
}
