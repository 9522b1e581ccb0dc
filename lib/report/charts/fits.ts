// The charts of the searches and parameters of one case. They show each model's first seed.
import { sequence } from '../../core/arrays';
import { listed } from '../../core/wording';
import type { RunResult } from '../../evaluation/results';
import { effectIn } from '../tables/fits';
import type { ChartView } from '../view';
import { plotted, type Showing } from './series';

export function progressChart(runs: RunResult[], { note }: Showing): ChartView[] {
  const searches = runs
    .map(({ model, windows }) => ({ model, history: windows[0].search?.history ?? [] }))
    .filter(({ history }) => history.length > 1)
    .map(({ model, history }) => {
      const start = history.find((value) => value !== null) ?? 0;
      return { model, history, start, gain: (history.at(-1) ?? 0) - start };
    });
  const gainers = searches.filter(({ gain }) => gain > 0);
  if (gainers.length === 0) return [];
  const idle = searches.filter(({ gain }) => !(gain > 0)).map(({ model }) => model);
  const leftOut = idle.length > 0 ? ` Not drawn, as it never improved on its first generation: ${listed(idle)}.` : '';
  const x = sequence(1, Math.max(...gainers.map(({ history }) => history.length)));
  return [
    {
      kind: 'chart',
      title: 'Progress of the search',
      caption: `The search for the first window.${leftOut}${note}`,
      x,
      xLabel: 'Generation',
      yLabel: 'Gain in fitness, in % of the final gain',
      scale: 'percent',
      lines: gainers.map(({ model, history, start, gain }) => ({
        label: model,
        values: x
          .map((_, i) => history.at(i) ?? null)
          .map((own) => (own === null ? null : plotted((own - start) / gain))),
      })),
    },
  ];
}

export function parameterCharts(runs: RunResult[], { note }: Showing): ChartView[] {
  return runs.flatMap(({ model, windows }): ChartView[] => {
    const lines = Object.keys(windows[0].parameters ?? {})
      .filter((key) => effectIn(key) === undefined)
      .map((label) => ({
        label,
        values: windows
          .map(({ parameters }) => parameters?.[label])
          .map((value) => (typeof value === 'number' && value > 0 ? plotted(value) : null)),
      }))
      .filter(({ values }) => !values.includes(null));
    const changes = lines.some(({ values }) => values.some((value) => value !== values[0]));
    if (!changes) return [];
    return [
      {
        kind: 'chart',
        title: `Parameters of ${model} over the windows`,
        caption: `Parameters that jump about are barely fixed by the data.${note}`,
        x: windows.map(({ test }) => test[0]),
        xLabel: 'Window from',
        yLabel: "Each parameter's own value, on a log scale",
        scale: 'log',
        lines,
      },
    ];
  });
}
