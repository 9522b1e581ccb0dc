// What there is to say of many series, in a few lines. Notes that differ only in a name and their numbers are of one kind.
import { listed } from './wording';

const NAMES_SHOWN = 3;
const LONGEST_NAME = 200;

const kindOf = (text: string): string => text.replace(/-?\d[\d.:T-]*/g, '0').replace(/s\b/g, '');

const alsoFor = (names: string[]): string => ` The same kind of note holds for ${listed(names, NAMES_SHOWN)}.`;

export class SeriesNotes {
  private readonly kinds = new Map<string, { remark: string; names: string[]; isSame: boolean }>();

  /** `remark` is a sentence that does not name the series. It may start with `Warning:`. */
  add(name: string, remark: string): void {
    const key = kindOf(remark);
    const kind = this.kinds.get(key) ?? { remark, names: [], isSame: true };
    this.kinds.set(key, kind);
    kind.names.push(name);
    kind.isSame &&= remark === kind.remark;
  }

  lines(): string[] {
    return Array.from(this.kinds.values(), ({ remark, names, isSame }) => {
      const [, warning = '', text] = /^(Warning: )?(.*)$/s.exec(remark) ?? [];
      return isSame
        ? `${warning}${listed(names, NAMES_SHOWN)}: ${text}`
        : `${warning}${names[0]}: ${text}${alsoFor(names.slice(1))}`;
    });
  }
}

/** So that a name is found as whole words alone. */
const spaced = (text: string): string => ` ${text.replaceAll(/[,:.](?= |$)/g, ' ')} `;

/** The first of `names` that stands in the note as whole words. */
function nameIn(note: string, names: ReadonlySet<string>): string | undefined {
  const ends = Array.from(note.matchAll(/[ ,:.]|$/g), ({ index }) => index);
  for (const start of [0, ...ends.map((end) => end + 1)]) {
    const end = ends.findLast((own) => own > start && own - start <= LONGEST_NAME && names.has(note.slice(start, own)));
    if (end !== undefined) return note.slice(start, end);
  }
  return undefined;
}

/** For notes that name their series themselves. The first of each kind stands for the rest. */
export function summedUp(notes: readonly string[], names: ReadonlySet<string>): string[] {
  const kinds = new Map<string, { note: string; names: Set<string> }>();
  for (const note of notes) {
    const name = nameIn(note, names);
    const key = name === undefined ? note : kindOf(spaced(note).replaceAll(spaced(name), ' '));
    const kind = kinds.get(key) ?? { note, names: new Set() };
    kinds.set(key, kind);
    if (name !== undefined) kind.names.add(name);
  }
  return Array.from(
    kinds.values(),
    (kind) => kind.note + (kind.names.size > 1 ? alsoFor([...kind.names].slice(1)) : ''),
  );
}
