// The files of a results folder, written a run at a time so that no study is too large for memory.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Draft, publishAll } from '../core/draft';
import { toCsv } from '../data/records';
import { boundNames } from '../evaluation/intervals';
import type {
  ForecastRow,
  LedgerRow,
  PortfolioRow,
  Rows,
  StudyResult,
  StudySummary,
  TradeRow,
} from '../evaluation/results';
import type { ResolvedStudy } from '../spec/schema';
import { PORTFOLIO_FILE } from './formats';
import { readSummary } from './read-results';

const LABELS = ['date', 'target', 'exercise', 'model', 'seed'] as const;
const FORECAST_COLUMNS: (keyof ForecastRow)[] = [...LABELS, 'forecast', 'actual', 'position', 'variance'];
const TRADE_COLUMNS: (keyof TradeRow)[] = [
  ...LABELS,
  'price',
  'previousPosition',
  'position',
  'periods',
  'grossReturn',
  'cost',
  'netReturn',
];
const LEDGER_COLUMNS: (keyof LedgerRow)[] = [...LABELS, 'position', 'priceReturn', 'cost', 'netReturn', 'equity'];

const PORTFOLIO_COLUMNS: (keyof PortfolioRow)[] = [
  'date',
  'exercise',
  'model',
  'seed',
  'grossReturn',
  'cost',
  'netReturn',
  'equity',
];

/** What a study adds comes last, so that the other columns keep their places. */
function columnsOf({ namesHorizon, intervals = [], trading }: ResolvedStudy): {
  [File in keyof Rows]: (keyof Rows[File][0])[];
} {
  const added = namesHorizon ? (['horizon'] as const) : [];
  const bounds = intervals.flatMap(boundNames) as (keyof ForecastRow)[];
  return {
    forecasts: [...FORECAST_COLUMNS, ...(namesHorizon ? (['origin'] as const) : []), ...added, ...bounds],
    trades: [...TRADE_COLUMNS, ...added],
    ledger: [
      ...LEDGER_COLUMNS,
      ...added,
      ...(trading && trading.sizing === 'volatility' ? (['heldPosition'] as const) : []),
    ],
  };
}

export const RESULT_FILES = ['forecasts.csv', 'trades.csv', 'ledger.csv', 'report.html', 'results.json'];

/** What a report shows of some targets. It draws the rows of each exercise's first seed only. */
export type Reportable = Pick<StudyResult, 'runs' | 'overSeeds' | 'comparisons' | 'forecasts' | 'ledger'>;

/** Gives the text of report.html in pieces. */
export interface Report {
  add(part: Reportable): string;
  /** The rows of one book. */
  addBook(rows: PortfolioRow[]): void;
  end(summary: StudySummary): string;
}

/** The same text as `JSON.stringify(summary, null, 2)`, which a large study would push past the longest string. */
function* jsonPieces(summary: StudySummary): Generator<string> {
  const indented = (value: unknown, margin: string): string =>
    JSON.stringify(value, null, 2).replaceAll('\n', `\n${margin}`);
  for (const [i, [key, value]] of Object.entries(summary).entries()) {
    yield `${i === 0 ? '{' : ','}\n  ${JSON.stringify(key)}: `;
    if (!Array.isArray(value) || value.length === 0) {
      yield indented(value, '  ');
      continue;
    }
    for (const [k, item] of value.entries()) yield `${k === 0 ? '[' : ','}\n    ${indented(item, '    ')}`;
    yield '\n  ]';
  }
  yield '\n}\n';
}

export class ResultFiles {
  private readonly drafts: Draft[];
  private readonly portfolio: Draft;
  private hasHeaders = false;
  private hasBooks = false;

  constructor(
    private readonly out: string,
    draftFolder: string,
    private readonly report: Report,
    private readonly study: ResolvedStudy,
  ) {
    this.drafts = RESULT_FILES.map((name) => new Draft(join(out, name), draftFolder));
    this.portfolio = new Draft(join(out, PORTFOLIO_FILE), draftFolder);
  }

  async addRows(rows: Rows): Promise<void> {
    const [forecasts, trades, ledger] = this.drafts;
    const columns = columnsOf(this.study);
    const header = !this.hasHeaders;
    await forecasts.write(toCsv(rows.forecasts, columns.forecasts, { header }));
    await trades.write(toCsv(rows.trades, columns.trades, { header }));
    await ledger.write(toCsv(rows.ledger, columns.ledger, { header }));
    this.hasHeaders = true;
  }

  async addPortfolioRows(rows: PortfolioRow[]): Promise<void> {
    await this.portfolio.write(
      toCsv(rows, [...PORTFOLIO_COLUMNS, ...(this.study.namesHorizon ? (['horizon'] as const) : [])], {
        header: !this.hasBooks,
      }),
    );
    this.hasBooks = true;
    if (rows.length > 0) this.report.addBook(rows);
  }

  addPages(part: Reportable): Promise<void> {
    return this.drafts[3].write(this.report.add(part));
  }

  async publish(summary: StudySummary): Promise<void> {
    const [report, results] = this.drafts.slice(3);
    await report.write(this.report.end(summary));
    for (const piece of jsonPieces(summary)) await results.write(piece);
    if (summary.portfolios && !this.hasBooks) await this.addPortfolioRows([]);
    // A file of that name may be the user's own, unless the results that these replace wrote it.
    const isStale =
      !summary.portfolios &&
      existsSync(join(this.out, PORTFOLIO_FILE)) &&
      (await readSummary(this.out).catch(() => undefined))?.portfolios;
    await publishAll([...(summary.portfolios ? [this.portfolio] : []), ...this.drafts]);
    if (isStale) await rm(join(this.out, PORTFOLIO_FILE), { force: true });
  }

  async discard(): Promise<void> {
    for (const draft of [...this.drafts, this.portfolio]) await draft.discard();
  }
}
