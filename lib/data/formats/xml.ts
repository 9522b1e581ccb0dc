// XML as rows. Each innermost element is one, and inherits the fields of the elements around it. That covers the
// ECB's cubes, both kinds of SDMX-ML, and plain lists of records.
import { InputError, messageOf } from '../../core/errors';
import type { Grid } from '../grid/grid';
import { xmlParser } from '../libraries';
import { LIMITS, tooLarge } from '../read/limits';
import { chooseTable } from './objects';
import { gridOfRecords, isPlainObject } from './records';

type Fields = Record<string, unknown>;

/** The parser takes about twenty times the text's size. */
const MOST_MEGABYTES = 64;
const MOST_FIELDS = 1000;
/** Generic SDMX wraps each field in an element of its own. */
const SDMX_FIELDS = new Map([
  ['ObsDimension', 'TIME_PERIOD'],
  ['ObsValue', 'OBS_VALUE'],
]);
const SDMX_GROUPS = ['SeriesKey', 'ObsKey', 'Attributes'];

export function isXml(text: string): boolean {
  // `<DATE>,<OPEN>` is CSV.
  const start = text.slice(0, 10_000).trimStart();
  return /^<[?!]/.test(start) || (/^<[A-Za-z]/.test(start) && /<\/|\/>|=/.test(start));
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

function fieldsOf(element: Fields): [string, unknown][] {
  return Object.entries(element).flatMap(([name, value]): [string, unknown][] => {
    const field = SDMX_FIELDS.get(name);
    if (field && isPlainObject(value)) return [[field, value.value]];
    if (SDMX_GROUPS.includes(name) && isPlainObject(value))
      return listOf(value.Value)
        .filter(isPlainObject)
        .map((one) => [String(one.id ?? one.concept), one.value]);
    return typeof value === 'string' ? [[name === '#text' ? 'value' : name, value]] : [];
  });
}

/** The rows by the path of their element. */
function recordsOf(document: Fields, source: string): Map<string, Fields[]> {
  const records = new Map<string, Fields[]>();
  let values = 0;
  function collect(element: Fields, path: string, inherited: [string, unknown][]): void {
    const fields = [...inherited, ...fieldsOf(element)];
    values += fields.length;
    if (fields.length > MOST_FIELDS) throw tooLarge(source, MOST_FIELDS, 'fields in an element and those around it');
    if (values > LIMITS.values) throw tooLarge(source, LIMITS.values, 'values');
    const children = Object.entries(element)
      .filter(([name]) => !SDMX_FIELDS.has(name) && !SDMX_GROUPS.includes(name))
      .flatMap(([name, value]) =>
        listOf(value)
          .filter(isPlainObject)
          .map((child) => ({ name, child })),
      );
    // The root's fields describe the file.
    for (const { name, child } of children)
      collect(child, path ? `${path}.${name}` : name, path.includes('.') ? fields : []);
    if (children.length > 0) return;
    const rows = records.get(path) ?? [];
    records.set(path, rows);
    rows.push(Object.fromEntries(fields));
  }
  collect(document, '', []);
  return records;
}

function parseXml(text: string, source: string): Fields {
  if (/^(<\?xml[^>]*>\s*)?<(!doctype\s+)?html/i.test(text.slice(0, 10_000).trimStart()))
    throw new InputError('ERR_BAD_FILE', `${source} is a web page, not a table. A download may have failed.`);
  if (text.includes('<!ENTITY'))
    throw new InputError('ERR_BAD_FILE', `${source} declares XML entities, which are not read`);
  if (text.length > MOST_MEGABYTES * 2 ** 20) throw tooLarge(source, MOST_MEGABYTES, 'MB of XML');
  let [depth, elements] = [0, 0];
  for (const [tag] of text.matchAll(/<[^!?/]|<\/|\/>/g)) {
    depth += tag.includes('/') ? -1 : 1;
    if (depth > LIMITS.nesting) throw tooLarge(source, LIMITS.nesting, 'levels of nesting');
    if (!tag.includes('/') && ++elements > LIMITS.nodes) throw tooLarge(source, LIMITS.nodes, 'elements');
  }
  const { XMLParser } = xmlParser();
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
  });
  try {
    // Unchecked, a file that is cut short would parse.
    return parser.parse(text.trimStart(), true) as Fields;
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `${source} is not valid XML: ${messageOf(cause)}`, { cause });
  }
}

export function xmlGrid(text: string, source: string, entry?: string): Grid {
  const records = recordsOf(parseXml(text, source), source);
  const paths = [...records.keys()].filter((path) => !/(^|\.)Header(\.|$)/.test(path));
  const tables = paths.map((path): [string, Grid] => [
    path,
    { ...gridOfRecords(records.get(path) ?? [], source), isLong: true },
  ]);
  return chooseTable(new Map(tables), source, entry);
}
