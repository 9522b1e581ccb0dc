// A rule of the user's as one of our models. Its fit is a search of its parameters, and its outputs are positions.
import { InputError } from '../../core/errors';
import { isRecord, listOrEmpty, options, satisfying } from '../../core/schema';
import { allUnused } from '../../core/unused';
import { timeoutSchema } from '../../core/user-call';
import type { InputColumn } from '../../data/series';
import { columnSchema, presentIn } from '../../features/lags';
import type { Runtime } from '../../native/runtime';
import type { TradingRules } from '../../trading/ledger';
import { deflatedSharpe, returnAndRiskOf } from '../../trading/measures';
import { overfittingOf, ROWS_PER_BLOCK, USUAL_BLOCKS } from '../../trading/overfitting';
import type { FitOverfitting } from '../choice';
import { defineModel, type Model } from '../model';
import { RuleCaller, spelt } from './positions';
import { type Rule, type RuleParameters, ruleSpaceSchema } from './rule';
import { RuleScorer } from './scoring';
import { searchRule, triesAll } from './search';
import { type RuleSettings, ruleSettings } from './settings';

const QUICK_EVALUATIONS = 40;
/** The winner is asked again without so many of the last bars. One that looked ahead would owe its win to that. */
const CHECKED_CUTS = [1, 2, 3, 4, 8, 16, 32, 64];

const stateSchema = options({
  parameters: satisfying<RuleParameters>('an object', isRecord),
  columns: listOrEmpty(columnSchema),
  timeout: timeoutSchema,
});

/** A rule reads a column as it stands, unless its entry names a transform. */
const columnsOf = ({ columns = [] }: RuleSettings): InputColumn[] =>
  columns.map((input) => ({ ...input, transform: input.transform ?? 'level' }));

async function overfittingOfFit(
  { trials, blockSums }: RuleScorer,
  netReturns: Float64Array,
  { periodsPerYear }: TradingRules,
  runtime: Runtime,
): Promise<FitOverfitting> {
  const isTestable = trials > 1 && netReturns.length >= ROWS_PER_BLOCK * USUAL_BLOCKS;
  return {
    trials,
    probability: isTestable ? (await overfittingOf(blockSums, USUAL_BLOCKS, runtime)).probability : null,
    deflatedSharpe: deflatedSharpe(netReturns, { trials }).probability,
    inSample: returnAndRiskOf({ netReturns }, periodsPerYear),
  };
}

export function modelOfRule(rule: Rule<RuleParameters>): Model {
  return defineModel({
    settings: ruleSettings,
    completed: (settings) => ({
      ...settings,
      space: { ...ruleSpaceSchema.parse(rule.space ?? {}), ...settings.space },
    }),
    conflict(settings) {
      const names = columnsOf(settings).map(({ column }) => column);
      const repeated = names.find((name, i) => names.indexOf(name) < i);
      return repeated && `names the column ${repeated} twice. A rule finds a column by its name alone.`;
    },
    unused: (settings) => (triesAll(settings) ? allUnused(['search', 'population'], 'every point is tried') : {}),
    state: { version: 1, schema: stateSchema },
    hasOwnPositions: true,
    isClassifier: true,
    // So that no call holds a row which a later call is asked to act before.
    isSequential: true,
    looksOnlyAhead: true,
    needs: (settings) => ({
      ...{ lags: 0, trainRows: 3, isRecursive: true, columns: columnsOf(settings) },
      warmUp: settings.warmUp ?? Infinity,
      effort: Math.ceil(settings.evaluations / 10),
    }),
    shrink: (settings) => ({ ...settings, evaluations: Math.min(settings.evaluations, QUICK_EVALUATIONS) }),

    async fit(settings, context) {
      const { series, trading, runtime } = context;
      if (!trading)
        throw new InputError(
          'ERR_INVALID_VALUE',
          `The rule ${rule.name} is scored by what it earns, but ${series.name} is not traded (trading is false, or a value is 0 or less).`,
        );
      const [columns, { timeout }] = [presentIn(series, columnsOf(settings), context.trainFrom), settings];
      const caller = new RuleCaller(rule, series, columns, { signal: runtime.signal, seconds: timeout });
      const scorer = new RuleScorer(caller, settings.fitness, { ...context, trading });
      const { winner, summary } = await searchRule({ rule, caller, scorer }, settings, context);

      const rows = series.values.length;
      const positions = await caller.positionsOn(rows, winner);
      // A rule may need most of its bars to warm up.
      for (const cut of CHECKED_CUTS.filter((own) => own <= rows / 8))
        caller.requireUnchanged(await caller.positionsOn(rows - cut, winner), positions, winner);
      return {
        state: { parameters: winner, columns, timeout },
        choice: {
          parameters: Object.fromEntries(Object.entries(winner).map(([name, value]) => [name, spelt(value)])),
          search: summary,
          overfitting: await overfittingOfFit(scorer, scorer.ledgerOf(positions).netReturns, trading, runtime),
        },
      };
    },

    // Each position is the last of a call of its own, which holds no later row.
    async forecast({ parameters, columns, timeout }, series, first, { runtime }) {
      const caller = new RuleCaller(rule, series, columns, { signal: runtime.signal, seconds: timeout });
      const positions = new Float64Array(series.values.length + 1 - first);
      let earlier = await caller.positionsOn(first - 1, parameters);
      for (let rows = first; rows <= series.values.length; rows++) {
        const later = await caller.positionsOn(rows, parameters);
        caller.requireUnchanged(earlier, later, parameters);
        positions[rows - first] = later[rows - 1];
        earlier = later;
      }
      return { positions };
    },
  });
}
