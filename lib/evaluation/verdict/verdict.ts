// Skill or luck, per target, over all its exercises.
import type { Runtime } from '../../native/runtime';
import type { SpaResult } from '../../stats/many-models';
import { type Detectable, detectableIn } from './detectable';
import type { Doubt } from './doubts';
import { benchmarkErrors, benchmarkShortfalls, lacksBenchmark, modelErrors, modelShortfalls, pooled } from './losses';
import type { Backtest } from '../backtest';
import { type Answer, askQuestion, LEVEL, type Question, type Rules } from './question';
import { barredBy, restsOnBounce } from './trading-checks';
import { accuracySentence, detectableSentence, nullSentences, tradingSentences, whyUntested } from './wording';

/** Whether one model beat every benchmark of one kind. */
export interface Evidence {
  /** The largest of that model's p-values over the benchmarks. Each allows for the number of models. */
  pValue: number;
  /** The benchmark that gave it. */
  hardest: string;
  /** The model that answered every question, or else the one that came nearest in this one. */
  best: string | null;
  /** By benchmark, each for whichever model did best against it. */
  tests: Record<string, SpaResult>;
}

/** The whole study, repeated on shuffled data. */
export interface NullTest {
  resamples: number;
  /** The share of runs, the real one counted, whose best model was as accurate as the real best. A p-value. */
  accuracyShare: number | null;
  /** The same for the best information ratio. */
  tradingShare: number | null;
  verdict: Verdict['verdict'];
}

/** The answer for one target and horizon. */
export interface Verdict {
  target: string;
  /** Absent where all forecasts look one row ahead. */
  horizon?: number;
  /** Present where `compare` pooled the horizons from this one up to `horizon`. */
  firstHorizon?: number;
  /** The label of the model that had to be beaten too. Absent if none was chosen. */
  benchmark?: string;
  verdict: 'skill' | 'some evidence' | 'no evidence' | 'not tested';
  /** The answer in plain words. */
  summary: string;
  /** Test rows, over all exercises. */
  rows: number;
  accuracy: Evidence | null;
  trading: Evidence | null;
  nullTest: NullTest | null;
  /** The sentences that open the summary, on faults of the data that it may rest on. Absent if there are none. */
  caveats?: string[];
  /** Absent if nothing was tested. */
  detectable?: Detectable;
}

/** Skill needs every question answered yes. One of two must clear half the level, for having had two chances. */
export function verdictFrom(pValues: (number | null | undefined)[]): Verdict['verdict'] {
  const known = pValues.filter((pValue) => typeof pValue === 'number');
  if (known.length === 0) return 'not tested';
  if (known.every((pValue) => pValue <= LEVEL)) return 'skill';
  return Math.min(...known) <= LEVEL / known.length ? 'some evidence' : 'no evidence';
}

export interface Circumstances {
  /** How many verdicts are given in all, over targets and horizons. */
  verdicts: number;
  nullTest: NullTest | null;
  doubts: Doubt[];
}

/** A portfolio may have one for each of its targets, which the warnings all name. */
const MOST_CAVEATS = 5;

const caveatsOn = (model: string, doubts: Doubt[]): string[] =>
  doubts.flatMap(({ models, caveat }) => ((models?.includes(model) ?? true) && caveat) || []);

/** The answer that stands best. */
function bestOf(answers: Answer[]): Answer | undefined {
  return answers.toSorted((a, b) => a.pValue - b.pValue || b.statistic - a.statistic).at(0);
}

/** The one model that answers every question, with its weakest answer. One that is free of doubt goes first. */
function championOf(
  questions: Question[],
  { verdicts, doubts }: Circumstances,
  backtests: Backtest[],
): Answer | undefined {
  const passed = [...(questions.at(0)?.answers.keys() ?? [])].flatMap((model) => {
    const own = questions.flatMap(({ answers }) => answers.get(model) ?? []);
    if (own.length < questions.length) return [];
    const weakest = {
      ...own[0],
      pValue: Math.max(...own.map(({ pValue }) => pValue)),
      statistic: Math.min(...own.map(({ statistic }) => statistic)),
    };
    return weakest.pValue <= LEVEL ? [weakest] : [];
  });
  const isClear = ({ model, pValue }: Answer): boolean =>
    pValue <= LEVEL / verdicts && caveatsOn(model, doubts).length === 0 && !restsOnBounce(model, backtests);
  return bestOf(passed.filter(isClear)) ?? bestOf(passed);
}

function evidenceOf(question: Question | undefined, champion: Answer | undefined): Evidence | null {
  const answer = question && (champion ? question.answers.get(champion.model) : bestOf([...question.answers.values()]));
  if (!answer) return null;
  const { pValue, hardest, model, statistic } = answer;
  return { pValue, hardest, best: statistic > -Infinity ? model : null, tests: question.tests };
}

/** What keeps passed questions from being called skill, beside doubts of the data. */
function reservations(champion: Answer | undefined, { verdicts }: Circumstances, backtests: Backtest[]): string[] {
  if (!champion) return ['No one model did both.'];
  if (restsOnBounce(champion.model, backtests))
    return ['The spread that the bounce shows would use it up. If your costs are lower, state them.'];
  const among = backtests[0].horizon ? `${verdicts} verdicts, one for each target and horizon` : `${verdicts} targets`;
  return champion.pValue > LEVEL / verdicts ? [`Among ${among}, luck could well give one such result.`] : [];
}

/** About accuracy, and about trading. */
async function askBoth(backtests: Backtest[], runtime: Runtime): Promise<(Question | undefined)[]> {
  if (backtests.some(lacksBenchmark)) return [];
  const [{ overlap = 1 }] = backtests;
  const trading: Rules = { overlap, areReturns: true, barOf: (model) => barredBy(model, backtests) };
  return [
    await askQuestion(benchmarkErrors(backtests), pooled(backtests, modelErrors), { overlap }, runtime),
    await askQuestion(benchmarkShortfalls(backtests), pooled(backtests, modelShortfalls), trading, runtime),
  ];
}

/** `backtests` are those of one target and horizon. */
export async function judgeTarget(
  backtests: Backtest[],
  circumstances: Circumstances,
  runtime: Runtime,
): Promise<Verdict> {
  const { nullTest, doubts } = circumstances;
  const [{ target, horizon, firstHorizon, benchmark, overlap = 1 }] = backtests;
  const asked = await askBoth(backtests, runtime);
  const questions = asked.filter((question) => question !== undefined);
  const champion = championOf(questions, circumstances, backtests);
  const [accuracy, trading] = [0, 1].map((kind) => evidenceOf(asked.at(kind), champion));
  const rows = new Set(backtests.flatMap(({ dates }) => dates)).size;
  const tested = verdictFrom([accuracy?.pValue, trading?.pValue]);

  const winners = [accuracy, trading].flatMap((evidence) =>
    evidence?.best && evidence.pValue <= LEVEL ? evidence.best : [],
  );
  const doubted =
    tested === 'no evidence'
      ? []
      : [...new Set(winners.flatMap((model) => caveatsOn(model, doubts)))].slice(0, MOST_CAVEATS);
  const reserved = tested === 'skill' ? reservations(champion, circumstances, backtests) : [];
  const isUnconfirmed = nullTest !== null && nullTest.verdict !== 'skill';
  const detectable =
    questions.length > 0 ? detectableIn(rows / overlap, asked, backtests[0].market?.periodsPerYear) : undefined;
  const sentences = [
    ...doubted,
    ...(accuracy ? [accuracySentence(accuracy, backtests)] : []),
    ...(trading ? tradingSentences(trading, backtests) : []),
    ...(tested === 'not tested' ? [whyUntested(backtests)] : []),
    ...(nullTest ? nullSentences(nullTest) : []),
    ...reserved,
    ...(tested === 'no evidence' && detectable ? [detectableSentence(detectable, rows)] : []),
  ];
  return {
    target,
    ...(horizon && { horizon }),
    ...(firstHorizon && { firstHorizon }),
    ...(benchmark !== undefined && { benchmark }),
    verdict: tested === 'skill' && (doubted.length + reserved.length > 0 || isUnconfirmed) ? 'some evidence' : tested,
    summary: sentences.join(' '),
    rows,
    accuracy,
    trading,
    nullTest,
    ...(doubted.length > 0 && { caveats: doubted }),
    ...(detectable && { detectable }),
  };
}
