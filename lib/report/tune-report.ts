// The report of `krillcast tune`.
import { basename } from 'node:path';
import { sequence } from '../core/arrays';
import { packageVersion } from '../core/package';
import { count, listed } from '../core/wording';
import { describeFit } from '../tools/table-fit';
import type { TunedFile } from '../tools/tune-file';
import type { TuneTrial } from '../tuning/table/model';
import { isLuckWarning } from '../tuning/table/notes';
import { brief, fixed, percent, precise, short } from './figures';
import { ReportFile, sortNotes } from './html';
import { figures, shares, tableOf, words } from './tables/table';
import type { AnswerView, ChartView, SectionView, TableView } from './view';

const MOST_POINTS = 2000;
const MOST_TRIALS = 1000;

export function describeTuning({ model: { tuned, table }, rows, importance }: TunedFile): string {
  const members = tuned.trials.filter(({ share }) => share > 0).length;
  return `Tuned a model of ${table.target} on ${count(rows, 'row')} and ${count(importance.length, 'column')}. It averages ${members} of ${count(tuned.trials.length, 'trial')}.`;
}

export const describeOutOfFold = ({ fit }: TunedFile): string =>
  `Out of fold, ${describeFit(fit)}. The search saw these rows, so expect a little worse on new ones.`;

export const importanceTable = (importance: TunedFile['importance']): TableView =>
  tableOf(
    { title: 'Importance of the inputs', caption: 'It shows what the model leans on, and not a cause.' },
    importance,
    [
      words('Column', 'A column of the file.', ({ column }) => column),
      shares(
        'Importance',
        'Its share in moving the predictions. The shares sum to 100%.',
        percent(1),
        ({ share }) => share,
      ),
    ],
  );

function answerOf(result: TunedFile): AnswerView {
  const { fit, importance, model, notes } = result;
  const constant = fit.measure === 'rmse' ? 'the mean' : 'the more common label';
  const gain = 1 - fit.value / fit.ofConstant;
  const isBetter = gain >= 0.005 && !notes.some(isLuckWarning);
  const leading = importance.filter(({ share }) => share >= 0.1).map(({ column }) => column);
  return {
    subject: model.table.target,
    headline: isBetter ? `${percent(0)(gain)} less error than ${constant}` : `No clear gain over ${constant}`,
    paragraphs: [
      describeOutOfFold(result),
      describeTuning(result) + (leading.length > 0 ? ` It leans most on ${listed(leading, 3)}.` : ''),
    ],
  };
}

/** Each row that a fold tested. */
function pairsOf({ model: { tuned }, actual }: TunedFile): { actual: number; predicted: number }[] {
  return Array.from(actual, (value, row) => ({ actual: value, predicted: tuned.outOfFold[row] })).filter(
    ({ predicted }) => !Number.isNaN(predicted),
  );
}

function predictionChart(result: TunedFile): ChartView {
  const sorted = pairsOf(result).sort((a, b) => a.actual - b.actual);
  const step = Math.ceil(sorted.length / MOST_POINTS);
  const shown = sorted.filter((_, i) => i % step === 0);
  const { target } = result.model.table;
  return {
    kind: 'chart',
    title: 'Prediction against outcome',
    caption: `Each row is predicted by a model that was fitted without it.${step > 1 ? ` One row in ${step} is drawn.` : ''}`,
    x: sequence(1, shown.length),
    xLabel: `Row, in the order of ${target}`,
    yLabel: `${target}, in its own units`,
    lines: [
      { label: 'outcome', values: shown.map(({ actual }) => short(actual)), muted: true },
      { label: 'prediction', values: shown.map(({ predicted }) => short(predicted)), dots: true },
    ],
  };
}

function confusionTable(result: TunedFile, classes: number[]): TableView {
  const pairs = pairsOf(result);
  const nameOf = (label: number): string => result.model.table.labels?.[label] ?? String(label);
  const counted = (actual: number, predicted: number): number =>
    pairs.filter((pair) => pair.actual === actual && pair.predicted === predicted).length;
  const caption = 'Each row is predicted by a model that was fitted without it.';
  return tableOf({ title: 'Prediction against outcome', caption }, classes, [
    words('Outcome', 'The true label.', nameOf),
    ...classes.map((predicted) =>
      figures<number>(`Called ${nameOf(predicted)}`, 'The rows given that label.', fixed(0), (own) =>
        counted(own, predicted),
      ),
    ),
  ]);
}

function trialsTable(trials: TuneTrial[]): TableView {
  const describe = ({ parameters, converged }: TuneTrial): string =>
    Object.entries<unknown>({ ...parameters })
      .flatMap(([key, value]) =>
        typeof value === 'number' ? `${key} ${brief(value)}` : typeof value === 'string' ? `${key} ${value}` : [],
      )
      .concat(converged ? [] : ['the solver stopped short of its tolerance'])
      .join(', ');
  const rows = trials
    .map((trial, i) => ({ ...trial, place: i + 1 }))
    .filter(({ place, share }) => place <= MOST_TRIALS || share > 0);
  const caption = `The best come first.${rows.length < trials.length ? ` The model's file has all ${trials.length}.` : ''}`;
  return tableOf<(typeof rows)[number]>(
    { title: 'Trials', caption },
    rows,
    [
      figures('Place', 'Its place by loss.', String, ({ place }) => place),
      figures('Loss', 'The mean score of its folds. Lower is better.', precise, ({ loss }) =>
        Number.isNaN(loss) ? null : loss,
      ),
      shares('Share', 'Its weight in the model, which is an average of trials.', percent(0), ({ share }) => share),
      words('Parameters', 'Those of the machine, which works on scaled columns.', describe),
    ],
    ({ place }) => place === 1,
  );
}

/** `source` is the file that was tuned on. */
export function tuneReport(result: TunedFile, source: string): string {
  const { tuned, table } = result.model;
  const { warnings, notes } = sortNotes(result.notes);
  const sections: SectionView[] = [
    { title: 'Answer', blocks: [{ kind: 'answers', answers: [answerOf(result)] }] },
    { title: 'Inputs', blocks: [importanceTable(result.importance)] },
    { title: 'Accuracy', blocks: [tuned.classes ? confusionTable(result, tuned.classes) : predictionChart(result)] },
    { title: 'Trials', blocks: [trialsTable(tuned.trials)] },
    { title: 'Notes', blocks: notes.length > 0 ? [{ kind: 'list', title: 'Notes', items: notes }] : [] },
  ];
  const file = new ReportFile();
  const title = `${table.target} in ${basename(source)}`;
  const pages = [{ id: 'model', title, parts: [file.store(sections)] }];
  return file.end({ title, subtitle: `krillcast ${packageVersion()}`, warnings, models: [], pages });
}
