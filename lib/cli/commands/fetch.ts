import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, messageOf } from '../../core/errors';
import { claimOutput } from '../../core/output-file';
import { integer, parse, positive } from '../../core/schema';
import { count } from '../../core/wording';
import { type Download, download, downloadsFor } from '../../data/download';
import { unpack } from '../../data/formats/unpack';
import { readTable } from '../../data/read/read-table';
import type { Table } from '../../data/table';
import { OVERWRITE_FLAG, print } from '../output';

interface FetchFlags {
  out: string;
  overwrite?: boolean;
  baseUrl?: string;
  timeout: number;
  retries: number;
}

/** A server may answer with an error page, which must not replace a good file. */
async function checked(body: Buffer, { url }: Download): Promise<{ text: string; table: Table }> {
  try {
    const { bytes } = await unpack(body);
    return { text: bytes.toString(), table: await readTable(bytes) };
  } catch (cause) {
    throw new Error(`${url.href} sent no table, so nothing was written: ${messageOf(cause)}`, { cause });
  }
}

/** An earlier download has no series that this one lacks. */
async function isEarlierDownload(path: string, { columns }: Table): Promise<boolean> {
  const earlier = await readTable(path).catch(() => undefined);
  return earlier !== undefined && Object.keys(earlier.columns).every((name) => Object.hasOwn(columns, name));
}

async function fetchFiles(publisher: string, series: string[], flags: FetchFlags): Promise<void> {
  const downloads = downloadsFor(publisher, series, flags.baseUrl);
  const namesFile = /\.csv$/i.test(flags.out);
  if (namesFile && downloads.length > 1)
    throw new InputError('ERR_INVALID_VALUE', '--out must be a folder, as each series gets a file of its own');
  for (const wanted of downloads) {
    const body = await download(wanted.url, { timeoutSeconds: flags.timeout, retries: flags.retries });
    const { text, table } = await checked(body, wanted);
    const path = namesFile ? flags.out : join(flags.out, wanted.name);
    const isOwn = (present: string): Promise<boolean> => isEarlierDownload(present, table);
    const output = await claimOutput(path, {
      job: ['fetch'],
      inputs: [],
      overwrite: flags.overwrite,
      flag: '--out',
      isOwn,
    });
    await output.write(text);
    const { dates } = table;
    print(`Wrote ${path}: ${count(dates.length, 'row')}, ${dates[0]} to ${dates[dates.length - 1]}.\n`);
  }
}

export function addFetchCommand(program: Command): void {
  const seconds = positive.refine((value) => value <= 3600, 'must be at most 3600');
  program
    .command('fetch')
    .description("download the ECB's reference rates, or series from FRED")
    .argument('<publisher>', 'ecb or fred')
    .argument('[series...]', "FRED's names, such as DEXUSEU")
    .option('--out <path>', 'a folder, or a .csv file for one download', '.')
    .option(...OVERWRITE_FLAG)
    .addOption(
      new Option('--base-url <url>', "a mirror to use in place of the publisher's site").env('KRILLCAST_BASE_URL'),
    )
    .option(
      '--timeout <seconds>',
      'how long a server may be silent',
      (given) => parse(seconds, Number(given), '--timeout'),
      60,
    )
    .option(
      '--retries <count>',
      'attempts after the first',
      (given) => parse(integer(0, 10), Number(given), '--retries'),
      3,
    )
    .addHelpText('after', '\nExamples:\n  krillcast fetch ecb\n  krillcast fetch fred DEXUSEU DEXUSUK --out data')
    .action(fetchFiles);
}
