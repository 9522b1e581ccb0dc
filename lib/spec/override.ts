// Changes to a study, given as `key.path=value`.
import { InputError } from '../core/errors';
import { isRecord } from '../core/schema';
import { invalid, suggest } from '../core/wording';
import { parseYamlText } from './study-file';

/** A model goes by its label or name, and an exercise by its name. */
function nameOf(entry: unknown): string {
  if (!isRecord(entry)) return String(entry);
  const name = entry.label ?? entry.model ?? entry.rule ?? entry.name;
  return String(isRecord(name) ? name.name : name);
}

/** A bare name in a new list keeps the settings that the old list gave it. */
function replaced(old: unknown, value: unknown): unknown {
  if (!Array.isArray(old)) return value;
  const entries: unknown[] = Array.isArray(value) ? value : [value];
  return entries.map(
    (entry) => (old as unknown[]).find((known) => !isRecord(entry) && nameOf(known) === String(entry)) ?? entry,
  );
}

function withValue(node: unknown, path: string[], value: unknown, place: string): unknown {
  if (path.length === 0) return replaced(node, value);
  const [step, ...rest] = path;
  if (!Array.isArray(node)) {
    const record = isRecord(node) ? node : {};
    return { ...record, [step]: withValue(Object.hasOwn(record, step) ? record[step] : undefined, rest, value, place) };
  }
  const entries: unknown[] = node;
  const names = entries.map(nameOf);
  const isChosen = (i: number): boolean => (names.includes(step) ? names[i] === step : step === String(i));
  if (!entries.some((_, i) => isChosen(i))) {
    throw new InputError('ERR_UNKNOWN_NAME', `${place}: the list has no entry "${step}". ${suggest(step, names)}`);
  }
  const expand = (entry: unknown): unknown => (typeof entry === 'string' && rest.length > 0 ? { model: entry } : entry);
  return entries.map((entry, i) => (isChosen(i) ? withValue(expand(entry), rest, value, place) : entry));
}

/**
 * Returns the study with one assignment applied. The value is YAML. A step into a list is a name or an index.
 * @example override(study, 'models.rg-svr.population=20')
 */
export function override(study: Record<string, unknown>, assignment: string): Record<string, unknown> {
  const match = /^([^=]+)=(.+)$/s.exec(assignment);
  if (!match) throw invalid('--set', 'key=value', assignment);
  const place = `--set ${match[1]}`;
  const path = match[1].replace(/\[(\w+)\]/g, '.$1').split('.');
  return withValue(study, path, parseYamlText(match[2], place), place) as Record<string, unknown>;
}
