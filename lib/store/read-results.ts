// Reads a results folder back.
import { join } from 'node:path';
import { InputError, messageOf } from '../core/errors';
import { readWholeFile } from '../core/files';
import { isRecord } from '../core/schema';
import { invalid } from '../core/wording';
import { readRecords } from '../data/records';
import type { ForecastRow, LedgerRow, StudyResult, StudySummary } from '../evaluation/results';

const TEXT_COLUMNS = ['date', 'target', 'exercise', 'model'];

async function readRows<Row>(path: string): Promise<Row[]> {
  const { headers, rows } = await readRecords(path);
  return rows.map(({ number, cells }) => {
    const entries = headers.map((header, i) => {
      if (TEXT_COLUMNS.includes(header)) return [header, cells[i]] as const;
      if (Number.isNaN(Number(cells[i])))
        throw invalid(`${path} line ${number}, column ${header}`, 'a number', cells[i]);
      return [header, cells[i] === '' ? null : Number(cells[i])] as const;
    });
    return Object.fromEntries(entries) as Row;
  });
}

export async function readSummary(folder: string): Promise<StudySummary> {
  const path = join(folder, 'results.json');
  const text = (await readWholeFile(path)).toString();
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `${path} is not valid JSON: ${messageOf(cause)}`, { cause });
  }
  if (!isRecord(stored) || stored.formatVersion !== 1 || !isRecord(stored.study)) {
    throw new InputError(
      'ERR_BAD_FILE',
      `${path} is not a results file of format 1. A later format needs a later krillcast.`,
    );
  }
  return stored as unknown as StudySummary;
}

export async function readResults(folder: string): Promise<Omit<StudyResult, 'trades'>> {
  const summary = await readSummary(folder);
  const forecasts = await readRows<ForecastRow>(join(folder, 'forecasts.csv'));
  const ledger = await readRows<LedgerRow>(join(folder, 'ledger.csv'));
  const rowsOf = (runs: StudySummary['runs']): number => runs.reduce((total, { rows }) => total + rows, 0);
  if (
    !Array.isArray(summary.runs) ||
    forecasts.length !== rowsOf(summary.runs) ||
    ledger.length !== rowsOf(summary.runs.filter(({ trading }) => trading))
  ) {
    throw new InputError(
      'ERR_BAD_FILE',
      `The rows of forecasts.csv and ledger.csv in ${folder} are not those that its results.json counts. Run the study again.`,
    );
  }
  return { ...summary, forecasts, ledger };
}
