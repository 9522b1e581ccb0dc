// From a path or a buffer to the bytes inside any gzip and zip around them.
import { promisify, types } from 'node:util';
import { gunzip } from 'node:zlib';
import { InputError, messageOf } from '../../core/errors';
import { readWholeFile } from '../../core/files';
import { isRecord, parse, satisfying } from '../../core/schema';
import { admZip } from '../libraries';
import { LIMITS, tooLarge } from '../read/limits';
import { setting } from '../read/read-options';
import { startsWith } from './text';

export interface Unpacked {
  bytes: Buffer;
  /** As messages name it. */
  source: string;
  notes: string[];
  /** The parts of an xlsx file, which is a zip too. */
  workbook?: Map<string, Buffer>;
  /** `entry`, if no archive has used it. */
  entry?: string;
}

const WORKBOOK = 'xl/workbook.xml';
const pathSchema = satisfying<string>(
  'some text, or else a buffer',
  (value) => typeof value === 'string' && value !== '',
);

async function load(input: unknown): Promise<{ bytes: Buffer; source: string }> {
  if (!types.isUint8Array(input) && !types.isAnyArrayBuffer(input)) {
    const path = parse(pathSchema, input, 'path');
    return { bytes: await readWholeFile(path), source: path };
  }
  const source = 'The buffer';
  if (input.byteLength > LIMITS.bytes) throw tooLarge(source, LIMITS.bytes / 2 ** 20, 'MB');
  if (input.byteLength === 0) return { bytes: Buffer.alloc(0), source };
  // A copy, since the caller may change it while we wait.
  return { bytes: Buffer.from(types.isUint8Array(input) ? input : new Uint8Array(input)), source };
}

const isTooLarge = (error: unknown): boolean => isRecord(error) && error.code === 'ERR_BUFFER_TOO_LARGE';

async function ungzip(bytes: Buffer, source: string): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: LIMITS.bytes, chunkSize: 2 ** 20 });
  } catch (cause) {
    if (isTooLarge(cause)) throw tooLarge(source, LIMITS.bytes / 2 ** 20, 'MB when unpacked');
    throw new InputError('ERR_BAD_FILE', `Cannot unpack ${source}: ${messageOf(cause)}`, { cause });
  }
}

/** Only the names can tell the table from its read-me without unpacking them all. */
function chooseFiles(names: string[], entry: string | undefined): string[] {
  if (names.includes(WORKBOOK)) return names.filter((name) => /\.(xml|rels)$/.test(name));
  if (names.includes('content.xml') && names.includes('mimetype'))
    throw new Error('it is an OpenDocument file; save it as xlsx or CSV');
  const files = names.filter((name) => !/^__MACOSX\/|(^|\/)\.[^/]*$|\/$/.test(name));
  const named = files.filter((name) => name === entry || name.split('/').at(-1) === entry);
  const tables = files.filter(
    (name) => !/(^|\/)(read_?me|licen[cs]e|notes?\b|metadata)[^/]*$|\.(md|pdf|html?|png|checksum)$/i.test(name),
  );
  const choices = entry === undefined ? [files.filter((name) => /\.csv$/i.test(name)), tables, files] : [named];
  const chosen = choices.find((some) => some.length === 1);
  if (chosen) return chosen;
  const held = `${files.slice(0, 20).join(', ') || 'nothing'}${files.length > 20 ? ', …' : ''}`;
  throw new Error(`it holds ${held}. Set ${setting('entry')} to one of its files.`);
}

const isZip = (bytes: Buffer): boolean => startsWith(bytes, 'PK\x03\x04') || startsWith(bytes, 'PK\x05\x06');

/** The library checks each file against its checksum and its stated size. */
function unzip(archive: Buffer, source: string, entry?: string): { files: Map<string, Buffer>; entries: number } {
  try {
    const all = new (admZip())(archive, { noSort: true }).getEntries();
    if (all.length > LIMITS.archiveEntries)
      throw new Error(`it has more than ${LIMITS.archiveEntries} files, which is the limit`);
    const names = new Set(
      chooseFiles(
        all.map(({ entryName }) => entryName),
        entry,
      ),
    );
    const chosen = all.filter(({ entryName }) => names.has(entryName));
    if (chosen.some(({ header }) => header.encrypted)) throw new Error('it is encrypted');
    if (chosen.reduce((total, { header }) => total + Math.max(header.size, header.compressedSize), 0) > LIMITS.bytes)
      throw new Error(`unpacked, it is larger than ${LIMITS.bytes / 2 ** 20} MB, which is the limit`);
    return { files: new Map(chosen.map((own) => [own.entryName, own.getData()])), entries: all.length };
  } catch (cause) {
    const reason = isTooLarge(cause) ? 'a file unpacks to more than its stated size' : messageOf(cause);
    throw new InputError('ERR_BAD_FILE', `Cannot unzip ${source}: ${reason}`, { cause });
  }
}

export async function unpack(input: unknown, entry?: string): Promise<Unpacked> {
  let { bytes, source } = await load(input);
  const notes: string[] = [];
  let wanted = entry;
  for (let depth = 0; isZip(bytes) || startsWith(bytes, '\x1f\x8b'); depth++) {
    if (depth === LIMITS.archives) throw tooLarge(source, LIMITS.archives, 'archives nested in each other');
    if (!isZip(bytes)) {
      bytes = await ungzip(bytes, source);
      continue;
    }
    const { files, entries } = unzip(bytes, source, wanted);
    if (files.has(WORKBOOK)) return { bytes, source, notes, workbook: files };
    const [[name, inner]] = files;
    if (entries > 1 && wanted === undefined)
      notes.push(`Read ${name} of the archive. For another file, set ${setting('entry')}.`);
    [bytes, source, wanted] = [inner, `${source} (${name})`, undefined];
  }
  return { bytes, source, notes, entry: wanted };
}
