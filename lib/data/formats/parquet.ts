import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, messageOf } from '../../core/errors';
import { packageRoot } from '../../core/package';
import { isForbidden } from '../../core/permission';
import { type Grid, gridOfColumns } from '../grid/grid';
import type { ParquetAnswer, ParquetJob } from './parquet-worker';
import { startsWith } from './text';
import { clockText, namedZone, timeText } from './time-text';

const HEAP_MB = 1024;
const PATIENCE_MS = { base: 20_000, perMegabyte: 2000 };

export function isParquet(bytes: Buffer): boolean {
  return startsWith(bytes, 'PAR1') && bytes.subarray(0, 2000).includes(0);
}

/** The decoder trusts the sizes in a file, so a damaged one can make it loop or eat memory. A thread can be ended. */
async function decodeApart(bytes: Buffer, source: string): Promise<ParquetAnswer> {
  const job: ParquetJob = { file: new Uint8Array(bytes).buffer, source };
  const decoder = join(packageRoot(), 'dist/data/formats/parquet-worker.js');
  if (!existsSync(decoder))
    throw new InputError(
      'ERR_BAD_FILE',
      `Cannot read ${source}: for Parquet, a bundle needs node_modules/krillcast in reach.`,
    );
  if (isForbidden('worker'))
    throw new InputError(
      'ERR_BAD_FILE',
      `Cannot read ${source}: Parquet is decoded in a thread, so Node needs --allow-worker.`,
    );
  const worker = new Worker(decoder, {
    workerData: job,
    transferList: [job.file],
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<ParquetAnswer>((resolve) => {
      const fail = (reason: unknown): void =>
        resolve({ code: 'ERR_BAD_FILE', message: `Cannot read ${source} as Parquet: ${messageOf(reason)}` });
      timer = setTimeout(
        fail,
        PATIENCE_MS.base + (PATIENCE_MS.perMegabyte * bytes.length) / 2 ** 20,
        'it takes too long',
      );
      worker
        .once('message', resolve)
        .on('error', fail)
        .once('exit', () => fail('the decoder stopped'));
    });
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}

export async function parquetGrid(bytes: Buffer, source: string): Promise<Grid> {
  const answer = await decodeApart(bytes, source);
  if ('code' in answer) throw new InputError(answer.code, answer.message);
  const columns = answer.columns.map(({ name, kind, zone, values }) => ({
    name,
    at(row: number) {
      if (kind === 'plain') return values[row];
      return kind === 'clock' ? clockText(values[row]) : timeText(values[row], zone);
    },
  }));
  return {
    ...gridOfColumns(source, columns, answer.rows),
    notes: answer.unread.map((name) => `Left out column ${name}, whose type is not read.`),
    zoneOf: (column) => namedZone(answer.columns.at(column)?.zone),
  };
}
