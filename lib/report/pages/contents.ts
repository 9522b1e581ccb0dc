// Lays out a finished study: an overview, a page for each target, and one for each of its cases and portfolios.
import { stringify } from 'yaml';
import { groupBy } from '../../core/arrays';
import { atHorizon, count } from '../../core/wording';
import type { Comparison } from '../../evaluation/comparison';
import type { Outlook } from '../../evaluation/outlook';
import { rankingsOf } from '../../evaluation/ranking';
import type { PortfolioResult, RunResult, StudySummary } from '../../evaluation/results';
import type { Verdict } from '../../evaluation/verdict/verdict';
import { PORTFOLIO } from '../../walk/trading-rules';
import { byCase, keyOfCase, nameOfCase } from '../cases';
import { type ReportFile, sortNotes } from '../html';
import { answerFor, bestIn, portfolioAnswer, type Scope } from '../standings';
import type { StudyFacts } from '../study-facts';
import type { AnswerView, PageView, SectionView } from '../view';
import { outlookSection } from './outlook';
import { type ContentsEntry, overviewSections } from './overview';

const LIMIT = 'A verdict allows for the models and targets of this study, but not for other studies that you ran.';

/** A page before it is stored. `lead` and `rest` are stored parts that go before and after its sections. */
interface PagePlan {
  id: string;
  title: string;
  answers: AnswerView[];
  sections: SectionView[];
  lead?: number[];
  rest: number[];
}

export class Contents {
  private readonly runsOf: (place: Comparison) => RunResult[];
  private readonly verdicts: Map<string, Verdict>;
  private readonly outlooks: Map<string, Outlook>;

  /** `parts` has the stored sections of each case and portfolio, by `keyOfCase`. */
  constructor(
    private readonly summary: StudySummary,
    private readonly facts: StudyFacts,
    private readonly parts: ReadonlyMap<string, number>,
  ) {
    this.runsOf = byCase(summary.runs);
    this.outlooks = new Map(summary.outlooks?.map((own) => [own.target, own]));
    this.verdicts = new Map(summary.verdicts.map((own) => [JSON.stringify([own.target, own.horizon]), own]));
  }

  store(file: ReportFile): PageView[] {
    const byTarget = groupBy(this.summary.comparisons, ({ target }) => target);
    const targets = byTarget.map((cases, i) => this.targetPages(cases, `target-${i + 1}`));
    const books = (this.summary.portfolios ?? []).map((result, i) => this.portfolioPage(result, `portfolio-${i + 1}`));
    const own = targets.length > 1 ? [this.studyPage(targets.flatMap(({ entries }) => entries))] : [];
    const [first, ...others] = [...own, ...targets.flatMap(({ pages }) => pages)];
    // The portfolio is what such a study is about, so its answer comes first.
    const opening: PagePlan = {
      ...first,
      answers: [...books.flatMap(({ answers }) => answers), ...first.answers],
      lead: books.length === 1 ? books[0].rest : [],
      rest: [...first.rest, file.store([this.settingsSection()])],
    };
    return [opening, ...(books.length > 1 ? books : []), ...others].map(
      ({ id, title, answers, sections, lead = [], rest }) => {
        const caption = answers.some(({ verdict }) => verdict) ? LIMIT : undefined;
        const answer: SectionView = { title: 'Answer', blocks: [{ kind: 'answers', answers, caption }] };
        const middle = sections.length > 0 ? [file.store(sections)] : [];
        return { id, title, parts: [file.store([answer]), ...lead, ...middle, ...rest] };
      },
    );
  }

  private verdictOf({ target, horizon }: { target: string; horizon?: number }): Verdict | undefined {
    return this.verdicts.get(JSON.stringify([target, horizon]));
  }

  private partsOf(place: Parameters<typeof keyOfCase>[0]): number[] {
    return [this.parts.get(keyOfCase(place)) ?? []].flat();
  }

  private scopeOf(comparisons: Comparison[]): Scope {
    return { comparisons, runs: comparisons.flatMap(this.runsOf), rankings: rankingsOf(comparisons).rankings ?? [] };
  }

  private scopesByHorizon(comparisons: Comparison[]): Scope[] {
    return groupBy(comparisons, ({ horizon }) => horizon ?? 1).map((own) => this.scopeOf(own));
  }

  private studyPage(targets: ContentsEntry[]): PagePlan {
    const scopes = this.scopesByHorizon(this.summary.comparisons);
    const answers = scopes.map((scope) => {
      const [{ horizon }] = scope.comparisons;
      const own = targets.filter((entry) => entry.scope.comparisons[0].horizon === horizon);
      const verdicts = own.flatMap(({ verdict }) => verdict ?? []);
      return answerFor(count(own.length, 'target') + atHorizon(horizon), scope, verdicts, this.facts);
    });
    const sections = overviewSections(scopes, 'Target', targets, this.facts);
    return { id: 'overview', title: 'All targets', answers, sections, rest: [] };
  }

  /** It opens with the model that was best at the last of the horizons. */
  private outlookSections(target: string, scopes: Scope[]): SectionView[] {
    const [outlook, scope] = [this.outlooks.get(target), scopes[scopes.length - 1]];
    if (!outlook) return [];
    const best = bestIn(scope);
    const isSummed = this.facts.transformOf(target) === 'change' && outlook.steps.some(({ horizon }) => horizon > 1);
    return [outlookSection(outlook, { best, isSummed })];
  }

  /** A target with one case has one page. `entries` are its rows in the study's overview. */
  private targetPages(cases: Comparison[], id: string): { pages: PagePlan[]; entries: ContentsEntry[] } {
    const [{ target }] = cases;
    const scopes = this.scopesByHorizon(cases);
    const entries = scopes.map((scope) => ({
      name: target,
      page: id,
      scope,
      verdict: this.verdictOf(scope.comparisons[0]),
    }));
    const answers = entries.map(({ scope, verdict }) =>
      answerFor(target + atHorizon(scope.comparisons[0].horizon), scope, verdict ? [verdict] : [], this.facts),
    );
    const outlook = this.outlookSections(target, scopes);
    if (cases.length === 1)
      return {
        entries,
        pages: [{ id, title: nameOfCase(cases[0]), answers, sections: outlook, rest: this.partsOf(cases[0]) }],
      };

    const exercises = cases.map((own, i) => ({
      name: own.exercise,
      page: `${id}-${i + 1}`,
      scope: this.scopeOf([own]),
    }));
    const sections = [...outlook, ...overviewSections(scopes, 'Exercise', exercises, this.facts)];
    const pages = exercises.map(({ page, scope }, i): PagePlan => {
      const title = nameOfCase(cases[i]);
      const answer = answerFor(title, scope, [], this.facts);
      const verdict = this.verdictOf(cases[i]);
      if (verdict)
        answer.paragraphs.push(
          `The verdict on ${target} over all its exercises is "${verdict.verdict}". ${verdict.summary}`,
        );
      return { id: page, title, answers: [answer], sections: [], rest: this.partsOf(cases[i]) };
    });
    return { entries, pages: [{ id, title: target, answers, sections, rest: [] }, ...pages] };
  }

  private portfolioPage(result: PortfolioResult, id: string): PagePlan {
    const place = { ...result, target: PORTFOLIO };
    const title = `Portfolio, exercise ${result.exercise}${atHorizon(result.horizon)}`;
    const answers = [portfolioAnswer(title, result, this.verdictOf(place), this.facts)];
    return { id, title, answers, sections: [], rest: this.partsOf(place) };
  }

  private settingsSection(): SectionView {
    const { notes } = sortNotes(this.summary.notes);
    const text = stringify(this.summary.study, { aliasDuplicateObjects: false });
    return {
      title: 'Settings',
      blocks: [
        ...(notes.length > 0 ? [{ kind: 'list' as const, title: 'Notes', items: notes }] : []),
        { kind: 'code', title: 'The study, with every default spelt out', text },
      ],
    };
  }
}
