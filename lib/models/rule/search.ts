// Finds the best parameters of a rule on the rows of a fit.
import { indexOfSmallest } from '../../core/arrays';
import { InputError, messageOf } from '../../core/errors';
import { algorithmNamed, herdSchema } from '../../search/algorithms';
import { constraintsSchema, populationFor } from '../../search/options';
import { runSearch } from '../../search/search';
import { cubeOf, gridOf, type Space } from '../../search/space';
import { violationOf } from '../../search/values';
import { finiteOrNull } from '../../stats/test-result';
import type { SearchSummary } from '../choice';
import type { FitContext } from '../model';
import type { RuleCaller } from './positions';
import type { Rule, RuleParameters } from './rule';
import type { RuleScorer, RuleTrial } from './scoring';
import type { RuleSettings } from './settings';

type RuleSearchEnd = { best: RuleTrial; history: number[]; stoppedBy: SearchSummary['stoppedBy'] };

export const spaceOf = ({ space }: RuleSettings): Space<RuleParameters> => space as Space<RuleParameters>;

/** Whether the budget covers every point. */
export const triesAll = (settings: RuleSettings): boolean => cubeOf(spaceOf(settings)).size <= settings.evaluations;

function constraintsOf(rule: Rule<RuleParameters>, caller: RuleCaller): ((x: unknown) => unknown)[] {
  return constraintsSchema.parse(rule.constraints).map((constraint) => (x) => {
    try {
      return constraint(x);
    } catch (cause) {
      const message = `A constraint of the ${caller.nameWith(x as RuleParameters)} failed: ${messageOf(cause)}`;
      throw new InputError('ERR_INVALID_VALUE', message, { cause });
    }
  });
}

export async function searchRule(
  { rule, caller, scorer }: { rule: Rule<RuleParameters>; caller: RuleCaller; scorer: RuleScorer },
  settings: RuleSettings,
  context: FitContext,
): Promise<{ winner: RuleParameters; summary: SearchSummary }> {
  const [space, constraints] = [spaceOf(settings), constraintsOf(rule, caller)];
  const { size, axes } = cubeOf(space);
  const { evaluations, search, population = populationFor(search, axes.length, true) } = settings;
  const score = (points: RuleParameters[]): Promise<RuleTrial[]> =>
    scorer.score(points, () => context.progress(scorer.trials / Math.min(size, evaluations)));

  async function tryAll(): Promise<RuleSearchEnd> {
    const points = gridOf(space, Math.max(2, size)).filter(
      (point) =>
        violationOf(
          constraints,
          () => ({ ...point }),
          () => 1,
        ) === 0,
    );
    if (points.length === 0)
      throw new InputError('ERR_INVALID_VALUE', `No parameters of the rule ${rule.name} keep its constraints.`);
    const trials = await score(points);
    const best = trials[indexOfSmallest(trials.map(({ loss }) => loss))];
    return { best, history: [best.loss], stoppedBy: 'grid' };
  }

  async function evolve(): Promise<RuleSearchEnd> {
    const breeding = {
      tournament: 3,
      crossover: 'blend',
      crossoverRate: 0.9,
      mutationRate: 0.2 / axes.length,
    } as const;
    const history: number[] = [];
    const { best, stoppedBy } = await runSearch(
      {
        ...{ space, constraints, score, population, evaluations, seed: context.seed, skipsRepeats: true },
        algorithm: algorithmNamed(search, breeding, herdSchema.parse(undefined)),
        generations: Math.ceil(evaluations / population),
        onGeneration: (state) => history.push(state.best.loss),
      },
      context.runtime,
    );
    return { best, history, stoppedBy };
  }

  const { best, history, stoppedBy } = await (triesAll(settings) ? tryAll() : evolve());
  if (Number.isNaN(best.loss))
    context.note('Every set of parameters wiped out the account or had a fitness of NaN, so the first one was used.');
  return {
    winner: best.parameters,
    summary: {
      ...{ generations: history.length, evaluations: scorer.trials, unconverged: 0, overflowed: 0, stoppedBy },
      fitness: finiteOrNull(0 - best.loss),
      history: history.map((loss) => finiteOrNull(0 - loss)),
    },
  };
}
