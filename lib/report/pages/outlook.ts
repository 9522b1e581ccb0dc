// A study's target in its own units, and what each model forecasts after its last row.
import { groupBy } from '../../core/arrays';
import type { Outlook, OutlookStep } from '../../evaluation/outlook';
import { type ComingLine, historyChart } from '../charts/history';
import { boundColumns, inOwnUnits } from '../tables/coming-steps';
import { figures, MODEL, tableOf, words } from '../tables/table';
import type { BlockView, SectionView } from '../view';

export interface OutlookShowing {
  /** The chart opens with it. */
  best?: string;
  /** The values are changes, so a forecast is of their sum over its horizon. */
  isSummed: boolean;
}

const intervalOf = (step: OutlookStep | undefined, wanted: number): OutlookStep['intervals'][0] | undefined =>
  step?.intervals.find(({ coverage }) => coverage === wanted);

export function outlookSection(
  { target, dates, values, steps, missing }: Outlook,
  { best, isSummed }: OutlookShowing,
): SectionView {
  const rising = groupBy(steps, ({ horizon }) => horizon)
    .map(([step]) => step)
    .sort((a, b) => a.horizon - b.horizon);
  const coverages = [...new Set(steps.flatMap(({ intervals }) => intervals.map(({ coverage }) => coverage)))];
  const byModel = groupBy(steps, ({ model }) => model);
  const opened = steps.some(({ model }) => model === best) ? best : steps.at(0)?.model;
  const lines = byModel.map((own): ComingLine => {
    const [{ model: label }] = own;
    const path = rising.map((step) => own.find(({ horizon }) => horizon === step.horizon));
    const ends = (coverage: number, end: 'lower' | 'upper'): (number | undefined)[] =>
      path.map((step) => intervalOf(step, coverage)?.[end]);
    return {
      ...{ label, hidden: label !== opened, isBest: label === best, values: path.map((step) => step?.value) },
      intervals: coverages.map((coverage) => ({
        coverage,
        lower: ends(coverage, 'lower'),
        upper: ends(coverage, 'upper'),
      })),
    };
  });
  const wanting = [
    rising.length === 1 && 'more steps, list them in horizon',
    coverages.length === 0 && 'a range, set intervals',
  ];
  const caption = [
    `The last ${dates.length} rows that the study read, up to ${dates[dates.length - 1]}.`,
    ...(steps.length > 0 ? wanting.map((advice) => advice && `For ${advice}.`) : []),
  ];
  const x = [...dates, ...rising.map(({ date }) => date)];
  const blocks: BlockView[] = [
    historyChart({ name: target, x, caption: caption.filter(Boolean).join(' ') }, values, lines),
  ];
  if (steps.length > 0) {
    const sums = isSummed ? ' Each is the sum of the changes up to its date.' : '';
    blocks.push(
      tableOf<OutlookStep>(
        {
          title: 'Coming steps',
          caption: `By the last fit that was tested, of each model's first seed.${sums} To fit on the latest rows, give this folder to krillcast forecast.`,
        },
        byModel.toSorted((a, b) => Number(b[0].model === opened) - Number(a[0].model === opened)).flat(),
        [
          words(MODEL.title, MODEL.meaning, ({ model }) => model),
          words('Date', 'The likely date of the row that is forecast.', ({ date }) => date),
          figures('Horizon', 'How many rows it lies after the last.', String, ({ horizon }) => horizon),
          figures('Forecast', "In the series' own units.", inOwnUnits, ({ value }) => value),
          ...boundColumns<OutlookStep>(coverages, (step, place, end) => intervalOf(step, coverages[place])?.[end]),
        ],
      ),
    );
  }
  const items = missing.map(({ model, reason }) => `${model}: ${reason}`);
  if (items.length > 0) blocks.push({ kind: 'list', title: 'Models with no coming steps', items });
  return { title: 'Forecast', blocks };
}
