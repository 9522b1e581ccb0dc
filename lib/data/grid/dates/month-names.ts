import { plain } from '../../read/headings';

const ENGLISH = 'january february march april may june july august september october november december'.split(' ');
const LANGUAGES = ['de', 'de-AT', 'fr', 'es', 'it', 'pt', 'nl', 'pl', 'sv', 'da', 'ru'];
const SHORTEST = 3;

type Months = Map<string, number | undefined>;

/** Every start of every name. One that two months share, like the French `jui`, names neither. */
function byPrefix(names: [name: string, month: number][]): Months {
  const months: Months = new Map();
  for (const [name, month] of names) {
    for (let length = SHORTEST; length <= name.length; length++) {
      const prefix = name.slice(0, length);
      months.set(prefix, months.has(prefix) && months.get(prefix) !== month ? undefined : month);
    }
  }
  return months;
}

function foreignNames(): [string, number][] {
  const names = LANGUAGES.flatMap((language) =>
    // Some languages inflect a month that follows a day.
    [undefined, 'numeric' as const].flatMap((day) => {
      const format = new Intl.DateTimeFormat(language, { month: 'long', day, timeZone: 'UTC' });
      return ENGLISH.map((_, month): [string, number] => {
        const parts = format.formatToParts(Date.UTC(2000, month));
        return [plain(parts.find(({ type }) => type === 'month')?.value ?? ''), month + 1];
      });
    }),
  );
  return [...names, ['mrz', 3], ['mrt', 3], ['maerz', 3]];
}

const english = byPrefix(ENGLISH.map((name, month) => [name, month + 1]));
let foreign: Months | undefined;

/** From 1 to 12, for a month's name or its first letters. */
export function monthNamed(word: string): number | undefined {
  return english.get(word.toLowerCase()) ?? (foreign ??= byPrefix(foreignNames())).get(plain(word));
}
