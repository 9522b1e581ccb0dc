// Which model is best in one case or over several, and the answer that says so.
import { groupBy } from '../core/arrays';
import { count, listed } from '../core/wording';
import type { Comparison } from '../evaluation/comparison';
import { type ModelRanking, rankedRatio } from '../evaluation/ranking';
import type { PortfolioResult, RunResult } from '../evaluation/results';
import type { Verdict } from '../evaluation/verdict/verdict';
import { average, type Figure, fixed, overZero, percentage } from './figures';
import type { StudyFacts } from './study-facts';
import { costsOf } from './tables/results';
import type { AnswerView } from './view';

/** Some cases of one horizon. */
export interface Scope {
  comparisons: Comparison[];
  runs: RunResult[];
  /** Empty for one case. */
  rankings: ModelRanking[];
}

/** Lower is better. */
type ModelStanding = { model: string; score: number }[];

function standingOf<Run extends { model: string }>(
  runs: Run[],
  read: (run: Run) => Figure,
  sign: 1 | -1,
): ModelStanding {
  return groupBy(runs, ({ model }) => model)
    .flatMap((own) => {
      const mean = average(own.map(read));
      return mean === null ? [] : [{ model: own[0].model, score: sign * mean }];
    })
    .sort((a, b) => a.score - b.score);
}

/** Best first: by mean rank over several cases, or else by the mean over seeds. */
function standingBy(measure: ModelRanking['measure'], { runs, rankings, comparisons }: Scope): ModelStanding {
  const ranking = rankings.find((own) => own.measure === measure);
  if (ranking) return ranking.ranks.map(({ name, meanRank }) => ({ model: name, score: meanRank }));
  if (measure === 'informationRatio') return standingOf(runs, ({ trading }) => trading && rankedRatio(trading), -1);
  return standingOf(runs, comparisons.length > 1 ? overZero : ({ accuracy }) => accuracy.rmse, 1);
}

/** The model of least error. Where none forecasts a size, the one that traded best, or else had most hits. */
export const bestIn = (scope: Scope): string | undefined =>
  standingBy('rmse', scope).at(0)?.model ??
  bestTraderIn(scope) ??
  standingOf(scope.runs, ({ accuracy }) => accuracy.hitRate, -1).at(0)?.model;

/** The model of least error that is no naive forecast. */
export const bestLearnerIn = (scope: Scope, naive: ReadonlySet<string>): string | undefined =>
  standingBy('rmse', scope).find(({ model }) => !naive.has(model))?.model;

export const bestTraderIn = (scope: Scope): string | undefined => standingBy('informationRatio', scope).at(0)?.model;

export const meanOf = (model: string | undefined, { runs }: Scope, read: (run: RunResult) => Figure): number | null =>
  average(runs.filter((run) => run.model === model).map(read));

export const heldReturnIn = ({ comparisons }: Scope): number | null =>
  average(comparisons.map(({ buyAndHold }) => buyAndHold?.annualisedReturn));

/** The forecasts that the verdict holds the others against. */
type Yardsticks = Pick<StudyFacts, 'naive' | 'benchmark'>;

const isYardstick = (model: string | undefined, { naive, benchmark }: Yardsticks): boolean =>
  model !== undefined && (model === benchmark || naive.has(model));

function accuracySentences(scope: Scope, yardsticks: Yardsticks): string[] {
  const standing = standingBy('rmse', scope);
  if (standing.length === 0) return [];
  const [{ model, score }, ...others] = standing;
  const ratioOf = (name: string): string => {
    const ratio = meanOf(name, scope, overZero);
    return ratio === null || ratio === 1 ? '' : `, with ${fixed(3)(ratio)} times the RMSE of forecasting no change`;
  };
  const cases = scope.comparisons.length;
  const isRanked = scope.rankings.some(({ measure }) => measure === 'rmse');
  const lead = isRanked ? `the best mean rank by error over ${cases} cases (${fixed(2)(score)})` : 'the least error';
  const equals = others.filter((other) => other.score === score).map((other) => other.model);
  const learner =
    isYardstick(model, yardsticks) && others.find((other) => !isYardstick(other.model, yardsticks))?.model;
  const kind = model === yardsticks.benchmark ? 'the benchmark' : 'a naive forecast';
  return [
    [
      `It had ${lead}${ratioOf(model)}.`,
      equals.length > 0 && `It is level with ${listed(equals, 5)}.`,
      learner && `It is ${kind}; the best of the others is ${learner}${ratioOf(learner)}.`,
    ]
      .filter(Boolean)
      .join(' '),
  ];
}

const earnings = (own: Figure, costs: string, held: Figure): string =>
  `${percentage(1)(own ?? 0)} a year ${costs}, against ${percentage(1)(held ?? 0)} for buy-and-hold`;

function tradingSentences(scope: Scope): string[] {
  const model = bestTraderIn(scope);
  if (model === undefined) return [];
  const own = meanOf(model, scope, ({ trading }) => trading?.annualisedReturn);
  return [
    `Of the models, ${model} traded best for its risk: ${earnings(own, costsOf(scope.runs), heldReturnIn(scope))}.`,
  ];
}

/** A verdict that rests on another model must not be read as the best one's. */
function verdictSentences(
  { verdict, summary, accuracy, trading }: Verdict,
  best: string | undefined,
  yardsticks: Yardsticks,
): string[] {
  const isFound = verdict === 'skill' || verdict === 'some evidence';
  const isOfOther = isFound && best !== undefined && ![accuracy?.best, trading?.best].includes(best);
  const lead =
    verdict === 'no evidence' && best !== undefined && !isYardstick(best, yardsticks) ? 'Its lead may be luck. ' : '';
  return [`${isOfOther ? `The verdict rests on another model than ${best}. ` : lead}${summary}`];
}

function tallyOf(verdicts: Verdict[]): string {
  const counted = (['skill', 'some evidence', 'no evidence', 'not tested'] as const).flatMap((kind) => {
    const targets = verdicts.filter(({ verdict }) => verdict === kind).map(({ target }) => target);
    const names = kind === 'no evidence' ? '' : ` (${listed(targets, 6)})`;
    return targets.length > 0 ? [`${kind} for ${count(targets.length, 'target')}${names}`] : [];
  });
  return `A good rank is not skill. The verdicts: ${counted.join('; ')}.`;
}

const headlineOf = (best: string | undefined, { benchmark }: Yardsticks): string =>
  best === undefined
    ? 'No model has a measure to rank by'
    : `Best model: ${best}${best === benchmark ? ', the benchmark' : ''}`;

/** `verdicts` are those of the scope's targets. */
export function answerFor(subject: string, scope: Scope, verdicts: Verdict[], yardsticks: Yardsticks): AnswerView {
  const best = bestIn(scope);
  const isAgreed = verdicts.length > 0 && verdicts.every(({ verdict }) => verdict === verdicts[0].verdict);
  const isOwn = verdicts.length === 1;
  return {
    subject,
    headline: headlineOf(best, yardsticks),
    // Targets may owe their skill to different models, so several share only the want of it.
    ...(isAgreed && (isOwn || verdicts[0].verdict === 'no evidence') && { verdict: verdicts[0].verdict }),
    paragraphs: [
      ...accuracySentences(scope, yardsticks),
      ...(verdicts.length === 0 ? [] : isOwn ? verdictSentences(verdicts[0], best, yardsticks) : [tallyOf(verdicts)]),
      ...tradingSentences(scope),
    ],
  };
}

/** The model whose portfolio has the highest information ratio. */
export const bestPortfolioIn = ({ runs }: PortfolioResult): string | undefined =>
  standingOf(runs, ({ trading }) => rankedRatio(trading), -1).at(0)?.model;

/** The leads are over buy-and-hold. */
function againstHolding(returnLead: number, ratioLead: number): string {
  if (returnLead < 0)
    return ratioLead > 0 ? 'It earned less than holding, but more for its risk.' : 'It lost to holding every target.';
  return ratioLead < 0 ? 'For its risk, it lost to holding every target.' : '';
}

export function portfolioAnswer(
  subject: string,
  result: PortfolioResult,
  verdict: Verdict | undefined,
  yardsticks: Yardsticks,
): AnswerView {
  const best = bestPortfolioIn(result);
  const own = result.runs.filter(({ model }) => model === best).map(({ trading }) => trading);
  const costs = own.some(({ annualisedCost }) => annualisedCost > 0) ? 'after costs' : 'before costs';
  const { buyAndHold: held } = result;
  const [gain, ratio] = [average(own.map((book) => book.annualisedReturn)), average(own.map(rankedRatio))];
  return {
    subject,
    headline: headlineOf(best, yardsticks),
    verdict: verdict?.verdict,
    paragraphs: [
      `Of the models, its portfolio earned most for its risk: ${earnings(gain, costs, held.annualisedReturn)}. ${againstHolding((gain ?? 0) - held.annualisedReturn, (ratio ?? 0) - rankedRatio(held))}`.trim(),
      ...(verdict ? verdictSentences(verdict, best, yardsticks) : []),
    ],
  };
}
