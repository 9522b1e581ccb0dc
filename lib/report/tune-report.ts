// The report of `krillcast tune`.
import { basename } from 'node:path';
import { groupBy, sequence } from '../core/arrays';
import { packageVersion } from '../core/package';
import { count, listed } from '../core/wording';
import { describeFit, expectedFit } from '../tools/table-fit';
import { labelIn } from '../tools/table-model';
import type { TunedFile } from '../tools/tune-file';
import type { TuneTrial } from '../tuning/table/model';
import { isLuckWarning } from '../tuning/table/notes';
import type { ScoreName } from '../tuning/table/scores';
import { average, brief, fixed, percentage, precise, short } from './figures';
import { ReportFile, sortNotes } from './html';
import { figures, shares, tableOf, words } from './tables/table';
import type { AnswerView, ChartView, SectionView, TableView } from './view';

const MOST_POINTS = 2000;
const MOST_TRIALS = 1000;

export function describeTuning({ model: { tuned, table }, rows, importance }: TunedFile): string {
  const members = tuned.trials.filter(({ share }) => share > 0).length;
  const classes = tuned.classes ? `, with ${tuned.classes.length} classes,` : '';
  return `Tuned a model of ${table.target}${classes} on ${count(rows, 'row')} and ${count(importance.length, 'column')}. It averages ${members || 'none'} of ${count(tuned.trials.length, 'trial')}.`;
}

export function describeExpected({ fit, score, model: { tuned } }: TunedFile): string {
  const expected = expectedFit(fit, score, tuned.expectedError);
  if (expected) return `On new rows, ${describeFit(expected, true)}.`;
  return `On new rows, the score ${score} should be about ${tuned.expectedError.toPrecision(4)}. On the rows that chose the model, ${describeFit(fit)}.`;
}

export const importanceTable = (importance: TunedFile['importance']): TableView =>
  tableOf(
    { title: 'Importance of the inputs', caption: 'It shows what the model leans on, and not a cause.' },
    importance,
    [
      words('Column', 'A column of the file.', ({ column }) => column),
      shares(
        'Importance',
        'Its share in moving the predictions. The shares sum to 100%.',
        percentage(1),
        ({ share }) => share,
      ),
    ],
  );

function answerOf(result: TunedFile): AnswerView {
  const { importance, model, notes } = result;
  const fit = expectedFit(result.fit, result.score, model.tuned.expectedError) ?? result.fit;
  const constant = fit.measure === 'rmse' ? 'the mean' : 'the commonest label';
  const gain = 1 - fit.value / fit.ofConstant;
  const isLuck = notes.some(isLuckWarning);
  // A rare class may be ranked well and yet never be the likeliest.
  const without =
    model.tuned.classes && !isLuck
      ? `Its probabilities tell more than its labels, which show no clear gain over ${constant}`
      : `No clear gain over ${constant}`;
  const leading = importance.filter(({ share }) => share >= 0.1).map(({ column }) => column);
  return {
    subject: model.table.target,
    headline: gain >= 0.005 && !isLuck ? `${percentage(0)(gain)} less error than ${constant}` : without,
    paragraphs: [
      describeExpected(result),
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
  const nameOf = (label: number): string => String(labelIn(result.model.table, label));
  const counts = new Map(
    groupBy(pairs, (pair) => pair).map((own) => [`${own[0].actual} ${own[0].predicted}`, own.length]),
  );
  const counted = (actual: number, predicted: number): number => counts.get(`${actual} ${predicted}`) ?? 0;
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

function probabilitiesTable({ model: { tuned }, actual, confidence }: TunedFile): TableView[] {
  if (!confidence) return [];
  const rows = Array.from(confidence, (said, row) => ({ said, isRight: actual[row] === tuned.outOfFold[row] }))
    .filter(({ said }) => !Number.isNaN(said))
    .map((row) => ({ ...row, tenth: Math.min(9, Math.floor(10 * row.said)) }));
  const bands = groupBy(rows, ({ tenth }) => tenth).sort(([a], [b]) => a.tenth - b.tenth);
  const caption =
    'The rows by the probability of the label that they were given. Stated and Right should agree. The probabilities were calibrated on these rows, so new rows may agree less.';
  return [
    tableOf({ title: 'Probabilities', caption }, bands, [
      words('Probability', 'A band of it.', ([{ tenth }]) => `${10 * tenth} to ${10 * tenth + 10}%`),
      figures('Rows', 'How many fell in the band.', String, ({ length }) => length),
      figures('Stated', 'Their mean probability.', percentage(1), (own) => average(own.map(({ said }) => said))),
      figures('Right', 'The share of their labels that were right.', percentage(1), (own) =>
        average(own.map(({ isRight }) => Number(isRight))),
      ),
    ]),
  ];
}

function lossColumn({ score, model: { table } }: TunedFile): { title: string; unit: string } {
  const columns: Record<ScoreName, [string, string]> = {
    mse: ['MSE', `the mean squared error, in the square of the units of ${table.target}`],
    rmse: ['RMSE', `the root of the mean squared error, in the units of ${table.target}`],
    mae: ['MAE', `the mean absolute error, in the units of ${table.target}`],
    error: ['Error rate', 'the share of wrong labels, from 0 to 1'],
    hinge: ['Hinge loss', 'the mean shortfall of the decision values, in margins'],
    'log-loss': ['Log loss', "the mean of minus the logarithm of the true label's probability"],
  };
  const [title, unit] = columns[score];
  return { title, unit };
}

function trialsTable(result: TunedFile): TableView {
  const { trials } = result.model.tuned;
  const { title, unit } = lossColumn(result);
  // A search cuts its fits short on purpose, since a rough fit is enough to rank them.
  const describe = ({ parameters, converged }: TuneTrial): string =>
    Object.entries<unknown>({ ...parameters })
      .flatMap(([key, value]) =>
        typeof value === 'number' ? `${key} ${brief(value)}` : typeof value === 'string' ? `${key} ${value}` : [],
      )
      .concat(converged || !result.isGrid ? [] : ['the solver stopped short of its tolerance'])
      .join(', ');
  const rows = trials
    .map((trial, i) => ({ ...trial, place: i + 1 }))
    .filter(({ place, share }) => place <= MOST_TRIALS || share > 0);
  const caption = `The best come first. ${title} is ${unit}.${rows.length < trials.length ? ` The model's file has all ${trials.length}.` : ''}`;
  return tableOf<(typeof rows)[number]>(
    { title: 'Trials', caption },
    rows,
    [
      figures('Place', 'Its place by loss.', String, ({ place }) => place),
      figures(title, `Over its folds, ${unit}. Lower is better.`, precise, ({ loss }) =>
        Number.isNaN(loss) ? null : loss,
      ),
      shares('Share', 'Its weight in the model, which is an average of trials.', percentage(0), ({ share }) => share),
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
    {
      title: 'Accuracy',
      blocks: [
        tuned.classes ? confusionTable(result, tuned.classes) : predictionChart(result),
        ...probabilitiesTable(result),
      ],
    },
    { title: 'Trials', blocks: [trialsTable(result)] },
    { title: 'Notes', blocks: notes.length > 0 ? [{ kind: 'list', title: 'Notes', items: notes }] : [] },
  ];
  const file = new ReportFile();
  const title = `${table.target} in ${basename(source)}`;
  const pages = [{ id: 'model', title, parts: [file.store(sections)] }];
  return file.end({ title, subtitle: `krillcast ${packageVersion()}`, warnings, models: [], pages });
}
