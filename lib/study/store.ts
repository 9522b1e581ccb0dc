// The results folder.
import { randomUUID } from 'node:crypto';
import type { Dirent } from 'node:fs';
import { access, constants, mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '../core/errors';
import { readWholeFile } from '../core/files';
import { isRecord } from '../core/schema';
import type { ForecastRow, LedgerRow, StudyResult, StudySummary, TradeRow } from './results';
import { redescribe } from './schema';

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
const FILES = ['forecasts.csv', 'trades.csv', 'ledger.csv', 'results.json'];

type Identity = Pick<StudySummary, 'study' | 'dataHash'>;

/** Why the results in `folder` are not those of this study, if they are not. */
async function differenceFrom(folder: string, { study, dataHash }: Identity): Promise<string | undefined> {
  let stored: unknown;
  try {
    stored = JSON.parse((await readWholeFile(join(folder, 'results.json'))).toString());
  } catch {
    return 'no readable results.json';
  }
  if (!isRecord(stored) || stored.formatVersion !== 1 || !isRecord(stored.study))
    return 'a results.json of another format';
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

/** Writes all files under other names first, so that a full disk leaves earlier results whole. */
export async function writeResults(
  folder: string,
  { forecasts, trades, ledger, ...summary }: StudyResult,
): Promise<void> {
  const { stringify } = await import('csv-stringify/sync');
  const contents = [
    stringify(forecasts, { header: true, columns: FORECAST_COLUMNS }),
    stringify(trades, { header: true, columns: TRADE_COLUMNS }),
    stringify(ledger, { header: true, columns: LEDGER_COLUMNS }),
    `${JSON.stringify(summary, null, 2)}\n`,
  ];
  const drafts = FILES.map((file) => join(folder, `.${file}.${randomUUID()}`));
  try {
    await mkdir(folder, { recursive: true });
    for (const [i, draft] of drafts.entries()) await writeFile(draft, contents[i]);
    for (const [i, draft] of drafts.entries()) await rename(draft, join(folder, FILES[i]));
  } finally {
    await Promise.all(drafts.map((draft) => rm(draft, { force: true })));
  }
}
