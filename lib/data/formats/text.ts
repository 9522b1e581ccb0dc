import { InputError } from '../../core/errors';
import { iconv, jschardet } from '../libraries';
import { setting } from '../read/read-options';

const UNREAD_FORMATS: [signature: string, name: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old Excel file or an encrypted one; save it as plain xlsx or CSV'],
  ['BZh91AY', 'packed with bzip2; unpack it first'],
  ['\xfd7zXZ', 'packed with xz; unpack it first'],
  ['7z\xbc\xaf', 'packed with 7-Zip; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'packed with zstd; unpack it first'],
  ['ARROW1', 'an Arrow file; open it with apache-arrow and pass the table to tableFrom'],
  ['%PDF-', 'a PDF file'],
];

export function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}

/** A table has too few words to tell more encodings apart: `Größe` would pass for Chinese. */
const ENCODINGS = ['ascii', 'utf-8', 'utf-16', 'utf-16-le', 'utf-16-be', 'cp1252'];
/** To look at all of a large file would take half as long as to read it. */
const SAMPLE_BYTES = 2 ** 23;

export function decode(bytes: Buffer, source: string, given?: string): { text: string; notes: string[] } {
  const unread = UNREAD_FORMATS.find(([signature]) => startsWith(bytes, signature));
  if (unread) throw new InputError('ERR_BAD_FILE', `${source} is ${unread[1]}`);
  const found =
    given ?? jschardet().chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: SAMPLE_BYTES }).encoding;
  const encoding = found === null || found === 'ascii' ? 'utf-8' : found.toLowerCase();
  const text = iconv().decode(bytes, encoding);
  if (text.includes('\0')) throw new InputError('ERR_BAD_FILE', `${source} holds binary data of no known format`);
  const remedy = `set ${setting('encoding')}, such as to windows-1250, windows-1251, gbk or shift_jis.`;
  const notes = [
    ...(given !== undefined || ['utf-8', 'utf-16'].includes(encoding)
      ? []
      : [`The text is read as ${encoding}. If it is not, ${remedy}`]),
    ...(text.includes('\ufffd')
      ? [`Warning: Some characters are not valid ${encoding}. If it is another, ${remedy}`]
      : []),
  ];
  // DOS ended a text with Ctrl-Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, notes };
}
