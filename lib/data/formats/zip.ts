import { crc32 } from 'node:zlib';
import { InputError, messageOf } from '../../core/errors';
import { LIMITS } from '../read/limits';
import { startsWith } from './text';

const CENTRAL_HEADER = Buffer.from('PK\x01\x02', 'latin1');
const CHECKSUM_OFFSET = 16;
/** Unpacks to 16 MB at most, which is how far a file can overshoot its stated size. */
const CHUNK_BYTES = 2 ** 14;

export function isZip(bytes: Buffer): boolean {
  return startsWith(bytes, 'PK\x03\x04') || startsWith(bytes, 'PK\x05\x06');
}

/** fflate ignores checksums, and a damaged archive can inflate to plausible but wrong digits. */
function listsChecksum(archive: Buffer, checksum: number): boolean {
  for (let at = archive.lastIndexOf(CENTRAL_HEADER); at > 0; at = archive.lastIndexOf(CENTRAL_HEADER, at - 1)) {
    if (at + CHECKSUM_OFFSET + 4 <= archive.length && archive.readUInt32LE(at + CHECKSUM_OFFSET) === checksum)
      return true;
  }
  return false;
}

interface Entry {
  size: number;
  method: number;
}

const [STORED, DEFLATED] = [0, 8];

/** As a stream, since a stated size may be a lie. */
async function inflate(archive: Buffer, entries: Map<string, Entry>): Promise<[string, Buffer][]> {
  const { Unzip, UnzipInflate } = await import('fflate');
  const parts = new Map<string, Uint8Array[]>();
  const failures: Error[] = [];
  const stream = new Unzip((file) => {
    const entry = entries.get(file.name);
    if (entry?.method !== DEFLATED || file.compression !== DEFLATED || parts.has(file.name)) return;
    const chunks: Uint8Array[] = [];
    let room = entry.size;
    parts.set(file.name, chunks);
    file.ondata = (error: Error | null, chunk) => {
      if (error) failures.push(error);
      else if ((room -= chunk.length) < 0)
        failures.push(new Error(`${file.name} unpacks to more than its stated size`));
      else chunks.push(chunk);
    };
    file.start();
  });
  stream.register(UnzipInflate);
  for (let at = 0; at < archive.length && failures.length === 0; at += CHUNK_BYTES)
    stream.push(archive.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= archive.length);
  if (failures.length > 0) throw failures[0];
  return [...parts].map(([name, chunks]) => [name, Buffer.concat(chunks)]);
}

/** The files that `choose` picks from the names of all. It may throw an `Error` to say why none will do. */
export async function unzip(
  archive: Buffer,
  source: string,
  choose: (names: string[]) => string[],
): Promise<Map<string, Buffer>> {
  const { unzipSync } = await import('fflate');
  try {
    const all = new Map<string, Entry>();
    unzipSync(archive, {
      filter({ name, size, originalSize, compression }) {
        if (all.has(name)) throw new Error(`it holds ${name} twice`);
        if (all.size === LIMITS.archiveEntries)
          throw new Error(`it has more than ${LIMITS.archiveEntries} files, which is the limit`);
        all.set(name, { size: compression === STORED ? size : originalSize, method: compression });
        return false;
      },
    });
    const names = new Set(choose([...all.keys()]));
    const chosen = new Map([...all].filter(([name]) => names.has(name)));
    const entries = [...chosen.values()];
    if (entries.reduce((total, { size }) => total + size, 0) > LIMITS.bytes)
      throw new Error(`unpacked, it is larger than ${LIMITS.bytes / 2 ** 20} MB, which is the limit`);
    if (entries.some(({ method }) => method !== STORED && method !== DEFLATED))
      throw new Error('it is encrypted, or packed by a method other than deflate');

    const stored = unzipSync(archive, { filter: ({ name }) => chosen.get(name)?.method === STORED });
    const files = new Map([
      ...Object.entries(stored).map(([name, bytes]): [string, Buffer] => [
        name,
        Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
      ]),
      ...(entries.some(({ method }) => method === DEFLATED) ? await inflate(archive, chosen) : []),
    ]);
    for (const [name, { size }] of chosen) {
      const bytes = files.get(name);
      if (bytes?.length !== size || !listsChecksum(archive, crc32(bytes)))
        throw new Error(`${name} is damaged or encrypted: its checksum is wrong`);
    }
    return files;
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `Cannot unzip ${source}: ${messageOf(cause)}`, { cause });
  }
}
