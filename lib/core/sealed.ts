// Stored and sent values: exact, versioned, and with a checksum that shows any cut or change.
import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { InputError, messageOf } from './errors';
import { isRecord } from './schema';
import { isKnownVersion, migrate, type Versioned } from './versions';
import { show } from './wording';

export interface Format<Name extends string = string, Version extends number = number> extends Versioned {
  name: Name;
  version: Version;
}

export interface Sealed<Name extends string, Version extends number> {
  format: Name;
  formatVersion: Version;
  sha256: string;
  content: unknown;
}

function mapValues(record: object, change: (value: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => (value === undefined ? [] : [[key, change(value)]])),
  );
}

const TAGS = ['$doubles', '$number', '$record'];

/** JSON alone would lose NaN, the infinities and the sign of 0. */
function encode(value: unknown): unknown {
  if (types.isFloat64Array(value))
    return { $doubles: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
  if (Object.is(value, -0)) return { $number: '-0' };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (Array.isArray(value)) return value.map(encode);
  if (!isRecord(value)) return value;
  // A record that happens to have one of our tags as a key is wrapped, so that it comes back as it was.
  return TAGS.some((tag) => tag in value) ? { $record: mapValues(value, encode) } : mapValues(value, encode);
}

function decode(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (!isRecord(value)) return value;
  if (isRecord(value.$record)) return mapValues(value.$record, decode);
  if (typeof value.$number === 'string') return Number(value.$number);
  if (typeof value.$doubles !== 'string') return mapValues(value, decode);
  const bytes = Buffer.from(value.$doubles, 'base64');
  const doubles = new Float64Array(bytes.length >>> 3);
  bytes.copy(Buffer.from(doubles.buffer));
  return doubles;
}

/** Blind to spacing and to the order of keys, which a database may change. */
function checksumOf(content: unknown): string {
  const sorted = (_: string, value: unknown): unknown =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return createHash('sha256')
    .update(JSON.stringify(content ?? null, sorted))
    .digest('hex');
}

export function seal<Name extends string, Version extends number>(
  { name, version }: Format<Name, Version>,
  value: unknown,
): Sealed<Name, Version> {
  const content = encode(value);
  return { format: name, formatVersion: version, sha256: checksumOf(content), content };
}

export function sealToText(format: Format, value: unknown): string {
  return JSON.stringify(seal(format, value));
}

/** `given` is what `seal` gave, or its JSON. The content comes back in today's version. */
export function unseal(format: Format, given: unknown, place: string): unknown {
  const sealed = typeof given === 'string' ? parseSealed(given, place) : given;
  try {
    if (!isRecord(sealed) || sealed.format !== format.name) throw new Error(`is not a ${format.name} file`);
    if (!isKnownVersion(format, sealed.formatVersion))
      throw new Error(`has format version ${show(sealed.formatVersion)}. A later format needs a later krillcast`);
    if (sealed.sha256 !== checksumOf(sealed.content))
      throw new Error('was altered after it was saved: its checksum does not match');
    return migrate(format, decode(sealed.content), sealed.formatVersion);
  } catch (cause) {
    const isOurs = (cause as Error | undefined)?.name === 'Error';
    throw new InputError('ERR_BAD_FILE', `${place} ${isOurs ? '' : 'is damaged: '}${messageOf(cause)}.`, { cause });
  }
}

export function parseSealed(text: string, place: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `${place} is cut short or is not JSON (${messageOf(cause)}).`, { cause });
  }
}
