// The report of `krillcast forecast FILE`: a list of the series, and a page for each.
import { basename } from 'node:path';
import { sequence } from '../core/arrays';
import { packageVersion } from '../core/package';
import { count } from '../core/wording';
import { historyRowsFor } from '../evaluation/outlook';
import type { ForecastRun } from '../forecast/forecast';
import type { SeriesForecast } from '../forecast/options';
import { datesOf, type History } from '../forecast/history';
import { historyChart } from './charts/history';
import { ReportFile, sortNotes } from './html';
import { effectsTable, inOwnUnits, labelOfStep, comingStepsOf, stepsTable } from './tables/coming-steps';
import { figures, tableOf, words } from './tables/table';
import type { ChartView, PageView, SectionView, TableView } from './view';

/** A page takes one or two kilobytes, and a browser must hold the list of them all. */
const MOST_SERIES = 5000;

interface Shown {
  series: SeriesForecast;
  history: History;
  page: string;
}

const lastValueOf = ({ values }: History): number | undefined => values.findLast((value) => !Number.isNaN(value));

function chartOf({ series: { name, dates, values, intervals }, history }: Shown): ChartView {
  const past = history.values.subarray(-historyRowsFor(values.length));
  const rows = history.values.length;
  const caption = past.length < rows ? `The last ${past.length} of its ${rows} past steps are drawn.` : undefined;
  const x =
    dates && history.dating
      ? [...datesOf(history.dating, past.length), ...dates]
      : sequence(1 - past.length, values.length);
  return historyChart({ name, x, caption }, past, [{ label: 'forecast', values, intervals }]);
}

const sectionsOf = (shown: Shown): SectionView[] => [
  { title: 'Forecast', blocks: [chartOf(shown), stepsTable(comingStepsOf(shown.series), { isNamed: false })] },
  { title: 'Effects', blocks: effectsTable([shown.series]) },
];

function seriesTable(rows: Shown[], total: number): TableView {
  const rest =
    total > rows.length ? ` The first ${rows.length} of ${total} are here, and the forecasts' file has all.` : '';
  return tableOf({ title: 'Series', caption: `Follow a name to see its history and intervals.${rest}` }, rows, [
    words('Series', 'It links to its own page.', ({ series, page }) => ({ text: series.name, page })),
    figures('Last value', 'The latest in the data.', inOwnUnits, ({ history }) => lastValueOf(history)),
    figures('First step', 'The forecast of the next step.', inOwnUnits, ({ series }) => series.values[0]),
    figures('Last step', 'The forecast of the furthest step.', inOwnUnits, ({ series }) => series.values.at(-1)),
    words('Steps', 'The first and the last.', ({ series }) =>
      [0, series.values.length - 1].map((step) => labelOfStep(series, step)).join(' to '),
    ),
  ]);
}

/** In pieces. `source` is the file that was forecast. */
export function* forecastReport({ series, histories, notes: all }: ForecastRun, source: string): Generator<string> {
  const sound = series.flatMap((own, i): Shown[] => {
    const history = histories[i];
    return history && own.error === undefined ? [{ series: own, history, page: `series-${i}` }] : [];
  });
  const shown = sound.slice(0, MOST_SERIES);
  const { warnings, notes } = sortNotes(all);
  const file = new ReportFile();
  const opening: SectionView[] =
    sound.length === 1
      ? sectionsOf(sound[0])
      : [
          { title: 'Series', blocks: [seriesTable(shown, sound.length)] },
          { title: 'Effects', blocks: effectsTable(sound.map((own) => own.series)) },
        ];
  opening.push({ title: 'Notes', blocks: notes.length > 0 ? [{ kind: 'list', title: 'Notes', items: notes }] : [] });
  const pages: PageView[] = [{ id: 'all', title: 'All series', parts: [file.store(opening)] }];
  for (const own of sound.length > 1 ? shown : []) {
    pages.push({ id: own.page, title: own.series.name, parts: [file.store(sectionsOf(own))] });
    yield file.take();
  }
  const subject = sound.length === 1 ? sound[0].series.name : `${sound.length} series`;
  const title = `The next ${count(sound[0].series.values.length, 'step')} of ${subject} in ${basename(source)}`;
  yield file.end({ title, subtitle: `krillcast ${packageVersion()}`, warnings, models: ['forecast'], pages });
}
