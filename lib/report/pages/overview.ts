// The sections that look across cases: over the whole study, or over the exercises of one target.
import { atHorizon } from '../../core/wording';
import type { ModelRanking } from '../../evaluation/ranking';
import type { Verdict } from '../../evaluation/verdict/verdict';
import { fixed, overZero, percentage } from '../figures';
import { bestIn, bestLearnerIn, heldReturnIn, meanOf, type Scope } from '../standings';
import type { StudyFacts } from '../study-facts';
import { MEANINGS } from '../tables/meanings';
import { rankingTable } from '../tables/ranking';
import { figures, pValues, tableOf, words } from '../tables/table';
import type { SectionView, TableView } from '../view';
import { horizonSections } from './horizons';

/** A target or an exercise at one horizon, with the page that shows it. */
export interface ContentsEntry {
  name: string;
  page: string;
  scope: Scope;
  verdict?: Verdict;
}

const byError = ({ scope }: ContentsEntry): ModelRanking | undefined =>
  scope.rankings.find(({ measure }) => measure === 'rmse');

const linkOf = ({ name, page, scope }: ContentsEntry): { text: string; page: string } => ({
  text: name + atHorizon(scope.comparisons[0].horizon),
  page,
});

function entriesTable(kind: 'Target' | 'Exercise', entries: ContentsEntry[], facts: StudyFacts): TableView {
  const rows = entries.map((entry) => {
    const best = bestIn(entry.scope);
    return { ...entry, best, learner: bestLearnerIn(entry.scope, facts.naive) ?? best };
  });
  const costs = facts.costsOf(kind === 'Exercise' ? entries[0].scope.comparisons[0].target : undefined);
  const isRanked = rows.some(byError);
  const isTraded = rows.some(({ scope }) => heldReturnIn(scope) !== null);
  const caption = `The error${isTraded ? ' and return are' : ' is'} of the best model that is no naive forecast. Follow a name to see all models.${isTraded ? ` ${costs}` : ''}`;
  return tableOf({ title: `${kind}s`, caption }, rows, [
    words(kind, 'It links to its own page.', linkOf),
    rows.some(({ verdict }) => verdict) &&
      words('Verdict', 'Whether any model did better than luck would.', ({ verdict }) => ({
        text: verdict?.verdict ?? '',
        isVerdict: true,
      })),
    words('Best model', 'The one of least error, or of the best mean rank by error.', ({ best }) => best ?? ''),
    rows.some(({ best, learner }) => best !== learner) &&
      words('Best not naive', 'The same, with the naive forecasts left aside.', ({ learner }) => learner ?? ''),
    figures('vs zero', MEANINGS.overZero, fixed(3), ({ learner, scope }) => meanOf(learner, scope, overZero)),
    isRanked &&
      pValues(
        'Friedman p',
        'Small if the order over the exercises is more than chance.',
        (row) => byError(row)?.friedman,
      ),
    isRanked &&
      pValues(
        'Holm p',
        "Small if the best is ahead of the second by more than chance, after Holm's correction.",
        (row) => ({
          pValue: byError(row)?.pairs.at(0)?.holm,
        }),
      ),
    isTraded &&
      figures('Return', MEANINGS.annualReturn, percentage(2), ({ learner, scope }) =>
        meanOf(learner, scope, ({ trading }) => trading?.annualisedReturn),
      ),
    isTraded &&
      figures('Buy-and-hold', 'The yearly return of holding it throughout.', percentage(2), ({ scope }) =>
        heldReturnIn(scope),
      ),
  ]);
}

function meanRanksTable(targets: ContentsEntry[]): TableView[] {
  const rows = targets.filter(byError);
  const models = [...new Set(rows.flatMap((row) => byError(row)?.ranks.map(({ name }) => name) ?? []))];
  if (rows.length === 0) return [];
  const meaning = "That model's place by RMSE, averaged over the target's exercises. 1 is best.";
  return [
    tableOf({ title: 'Mean rank by target', caption: 'By RMSE, over the exercises of each target. 1 is best.' }, rows, [
      words('Target', 'It links to its own page, which has the tests of these ranks.', linkOf),
      ...models.map((model) =>
        figures<ContentsEntry>(
          model,
          meaning,
          fixed(2),
          (row) => byError(row)?.ranks.find(({ name }) => name === model)?.meanRank,
        ),
      ),
    ]),
  ];
}

/** `scopes` has one for each horizon, and `entries` are what they are made of. */
export function overviewSections(
  scopes: Scope[],
  kind: 'Target' | 'Exercise',
  entries: ContentsEntry[],
  facts: StudyFacts,
): SectionView[] {
  return [
    { title: 'Ranking', blocks: scopes.flatMap(({ rankings }) => rankings.map(rankingTable)) },
    ...horizonSections(scopes, facts),
    { title: `${kind}s`, blocks: [entriesTable(kind, entries, facts), ...meanRanksTable(entries)] },
  ];
}
