// The results folder.
import { randomUUID } from 'node:crypto';
import type { Dirent } from 'node:fs';
import { access, constants, mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '../core/errors';
import { toCsv } from '../data/records';
import type { ForecastRow, LedgerRow, StudyResult, StudySummary, TradeRow } from './results';
import { redescribe } from './schema';
import { readSummary } from './stored';

const LABEL_COLUMNS = ['date', 'target', 'exercise', 'model', 'seed'] as const;
const FORECAST_COLUMNS: (keyof ForecastRow)[] = [...LABEL_COLUMNS, 'forecast', 'actual', 'position', 'variance'];
const TRADE_COLUMNS: (keyof TradeRow)[] = [
  ...LABEL_COLUMNS,
  'price',
  'previousPosition',
  'position',
  'periods',
  'grossReturn',
  'cost',
  'netReturn',
];
const LEDGER_COLUMNS: (keyof LedgerRow)[] = [
  ...LABEL_COLUMNS,
  'position',
  'priceReturn',
  'cost',
  'netReturn',
  'equity',
];
const FILES = ['forecasts.csv', 'trades.csv', 'ledger.csv', 'results.json', 'report.html'];

type Identity = Pick<StudySummary, 'study' | 'dataHash'>;

/** Why the results in `folder` are not those of this study, if they are not. */
async function differenceFrom(folder: string, { study, dataHash }: Identity): Promise<string | undefined> {
  const stored = await readSummary(folder).catch(() => undefined);
  if (!stored) return 'no readable results.json';
  const storedStudy = redescribe(stored.study);
  const keys = new Set([...Object.keys(study), ...Object.keys(storedStudy)]);
  keys.delete('data'); // The hash speaks for the data, whatever its files are called.
  const differing = [...keys].filter((key) => JSON.stringify(study[key]) !== JSON.stringify(storedStudy[key]));
  if (stored.dataHash !== dataHash) differing.push('data');
  return differing.length > 0 ? `other ${differing.join(', ')}` : undefined;
}

/** Makes sure, before the work starts, that its results can be written and will replace nobody else's. */
export async function claimFolder(folder: string, identity: Identity, overwrite: boolean): Promise<void> {
  let present: Dirent[];
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
    present = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => FILES.includes(name));
    const blocker = present.find((entry) => entry.isDirectory());
    if (blocker) throw new Error(`${blocker.name} is a folder`);
  } catch (cause) {
    throw new InputError('ERR_OUTPUT_FOLDER', `Cannot write results to ${folder}: ${messageOf(cause)}`, { cause });
  }
  const difference = present.length === 0 || overwrite ? undefined : await differenceFrom(folder, identity);
  if (difference) {
    throw new InputError(
      'ERR_OUTPUT_FOLDER',
      `${folder} holds results with ${difference}. Choose another folder, or replace them with --overwrite (overwrite: true).`,
    );
  }
}

/** Writes all files under other names first, so that a full disk leaves earlier ones whole. */
export async function writeFiles(folder: string, contents: Record<string, string>): Promise<void> {
  const drafts = Object.keys(contents).map((file) => ({ file, draft: join(folder, `.${file}.${randomUUID()}`) }));
  try {
    await mkdir(folder, { recursive: true });
    for (const { file, draft } of drafts) await writeFile(draft, contents[file]);
    for (const { file, draft } of drafts) await rename(draft, join(folder, file));
  } finally {
    await Promise.all(drafts.map(({ draft }) => rm(draft, { force: true })));
  }
}

export async function writeResults(
  folder: string,
  { forecasts, trades, ledger, ...summary }: StudyResult,
): Promise<void> {
  await writeFiles(folder, {
    'forecasts.csv': await toCsv(forecasts, FORECAST_COLUMNS),
    'trades.csv': await toCsv(trades, TRADE_COLUMNS),
    'ledger.csv': await toCsv(ledger, LEDGER_COLUMNS),
    'results.json': `${JSON.stringify(summary, null, 2)}\n`,
  });
}
