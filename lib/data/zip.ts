import { crc32 } from 'node:zlib';
import { InputError, messageOf } from '../core/errors';
import { MAX_FILE_BYTES } from '../core/files';

const CENTRAL_HEADER = Buffer.from('PK\x01\x02', 'latin1');
const CHECKSUM_OFFSET = 16;

export function isZip(bytes: Buffer): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(bytes.toString('latin1', 0, 4));
}

/** fflate ignores checksums, and a damaged archive can inflate to plausible but wrong digits. */
function listsChecksum(archive: Buffer, checksum: number): boolean {
  for (let at = archive.indexOf(CENTRAL_HEADER); at >= 0; at = archive.indexOf(CENTRAL_HEADER, at + 1)) {
    if (at + CHECKSUM_OFFSET + 4 <= archive.length && archive.readUInt32LE(at + CHECKSUM_OFFSET) === checksum)
      return true;
  }
  return false;
}

/** The one CSV file inside a zip archive. */
export async function unzipCsv(archive: Buffer, source: string): Promise<{ name: string; bytes: Uint8Array }> {
  const { unzipSync } = await import('fflate');
  try {
    const names: string[] = [];
    const files = unzipSync(archive, {
      filter: ({ name, originalSize }) => {
        if (!/\.csv$/i.test(name) || name.startsWith('__MACOSX/')) return false;
        if (originalSize > MAX_FILE_BYTES) throw new Error(`${name} is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
        return names.push(name) === 1;
      },
    });
    if (names.length !== 1) throw new Error(`it must hold one .csv file, but holds ${names.join(', ') || 'none'}`);
    const [name] = names;
    if (!listsChecksum(archive, crc32(files[name]))) throw new Error(`${name} is damaged: its checksum is wrong`);
    return { name, bytes: files[name] };
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `Cannot unzip ${source}: ${messageOf(cause)}`, { cause });
  }
}
