// JSON, and one JSON value a line.
import { InputError, messageOf } from '../../core/errors';
import { show } from '../../core/wording';
import type { Grid } from '../grid/grid';
import { LIMITS, tooLarge } from '../read/limits';
import { chooseTable, findTables } from './objects';
import { sdmxJsonGrid } from './sdmx-json';

export function isJson(text: string): boolean {
  // `[Date],[Close]` is CSV.
  return /^\s*(\{\s*["}]|\[\s*([[{\]]|["\d-]))/.test(text.slice(0, 10_000));
}

function closingQuote(text: string, open: number): number {
  let at = open + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at;
}

/**
 * Checks what `JSON.parse` would not: the size of what it is about to build, and keys that repeat, of which it keeps
 * the last. Returns the documents, with `null` for the `NaN` that Python writes.
 */
function vet(text: string, source: string): string[] {
  const documents: string[] = [];
  const open: (Map<string, string> | undefined)[] = [];
  let [nodes, values, copied, copy] = [0, 0, 0, ''];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      const start = at;
      at = closingQuote(text, at);
      if (open.length === 0 || !/\d/.test(text[start + 1]) || !/^\s*:/.test(text.slice(at + 1, at + 9))) continue;
      const keys = (open[open.length - 1] ??= new Map<string, string>());
      const [key, value] = [
        text.slice(start + 1, at),
        /^[^{,}]*(\{[^}]*)?/.exec(text.slice(at, at + 2000))?.[0].trim() ?? '',
      ];
      if ((keys.get(key) ?? value) !== value)
        throw new InputError(
          'ERR_DUPLICATE_DATE',
          `${source} has the key ${show(key)} twice, with different values. Remove one of them.`,
        );
      keys.set(key, value);
    } else if (character === ',') {
      if (++values > LIMITS.values) throw tooLarge(source, LIMITS.values, 'values');
    } else if (character === '{' || character === '[') {
      if (open.push(undefined) > LIMITS.nesting) throw tooLarge(source, LIMITS.nesting, 'levels of nesting');
      if (++nodes > LIMITS.nodes) throw tooLarge(source, LIMITS.nodes, 'objects and arrays');
    } else if (character === '}' || character === ']') {
      if (open.length === 0) break;
      open.pop();
      if (open.length > 0) continue;
      documents.push(copy + text.slice(copied, at + 1));
      [copied, copy] = [at + 1, ''];
    } else if (character === 'N' && text.startsWith('NaN', at)) {
      if (++values > LIMITS.values) throw tooLarge(source, LIMITS.values, 'values');
      [copied, copy] = [at + 3, `${copy}${text.slice(copied, at)}null`];
    }
  }
  const rest = copy + text.slice(copied);
  return rest.trim() === '' ? documents : [...documents, rest];
}

export function jsonGrid(text: string, source: string, entry?: string): Grid {
  const documents = vet(text, source).map((part, i): unknown => {
    try {
      return JSON.parse(part);
    } catch (cause) {
      const place = i === 0 ? source : `${source} row ${i}`;
      throw new InputError('ERR_BAD_FILE', `${place} is not valid JSON: ${messageOf(cause).replace(/\s+/g, ' ')}`, {
        cause,
      });
    }
  });
  if (documents.length > 1) return chooseTable(findTables(documents, source), source, entry);
  const [document] = documents;
  const sdmx = sdmxJsonGrid(document, source);
  if (sdmx) return sdmx;
  const tables = findTables(document, source);
  // An object with no table in it may be one row.
  return chooseTable(
    tables.size > 0 || Array.isArray(document) ? tables : findTables([document], source),
    source,
    entry,
  );
}
