// Building blocks for options. Each words its own failure as "must be …, got …", and `parse` adds the place.
import { types } from 'node:util';
import { z } from 'zod';
import { InputError } from './errors';
import { show, suggest } from './wording';

export function expecting(expectation: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `is missing; it must be ${expectation}` : `must be ${expectation}, got ${show(input)}`,
  };
}

export function satisfying<T>(expectation: string, test: (value: unknown) => boolean): z.ZodType<T, T> {
  return z.custom<T>(test, expecting(expectation));
}

function numberThat(expectation: string, test: (value: number) => boolean): z.ZodType<number, number> {
  return satisfying(expectation, (value) => typeof value === 'number' && Number.isFinite(value) && test(value));
}

export const finite = numberThat('a finite number', () => true);
export const positive = numberThat('a finite number above 0', (value) => value > 0);
export const nonNegative = numberThat('a finite number, 0 or more', (value) => value >= 0);
export const chance = numberThat('a number from 0 to 1', (value) => value >= 0 && value <= 1);
export const share = numberThat('a number above 0 and at most 1', (value) => value > 0 && value <= 1);
export const coverageSchema = numberThat(
  'a number above 0 and at most 0.999, such as 0.95',
  (value) => value > 0 && value <= 0.999,
);
export const flag = z.boolean(expecting('true or false'));
export const text = satisfying<string>('some text', (value) => typeof value === 'string' && value !== '');

export function integer(least: number, most?: number): z.ZodType<number, number> {
  const expectation =
    most === undefined ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`;
  return numberThat(expectation, (value) => Number.isSafeInteger(value) && value >= least && value <= (most ?? value));
}

export const seed = numberThat('a whole number', Number.isSafeInteger);

/** For stored values, which may be NaN or infinite where a fit had nothing to go by. */
export const anyNumber = satisfying<number>('a number', (value) => typeof value === 'number');
export const numbers = satisfying<number[]>(
  'a list of numbers',
  (value) => Array.isArray(value) && value.every((item) => typeof item === 'number'),
);
export const doubles = satisfying<Float64Array>('packed numbers', types.isFloat64Array);
export const finiteDoubles = satisfying<Float64Array>(
  'packed finite numbers',
  (value) => types.isFloat64Array(value) && value.every(Number.isFinite),
);
export const rowNumber = integer(0, 2 ** 31);

export function callable<T>(): z.ZodType<T, T> {
  return satisfying('a function', (value) => typeof value === 'function');
}

export const abortSignal = satisfying<AbortSignal>('an AbortSignal', (value) => value instanceof AbortSignal);

export function oneOf<const Name extends string>(names: readonly Name[]): z.ZodType<Name, Name> {
  return satisfying(`one of ${names.join(', ')}`, (value) => names.some((name) => name === value));
}

/** The most entries of a list, unless it has a limit of its own. */
const LONGEST_LIST = 1_000_000;
/** The limit of a list in which each entry brings work of its own, such as a model or an interval. */
export const SHORT_LIST = 1000;

function tooLong(length: number, most: number): z.ZodType {
  const message = `has ${length} entries; the limit is ${most}`;
  return z.unknown().check(({ issues }) => {
    issues.push({ code: 'too_big', origin: 'list', maximum: most, input: undefined, message });
  });
}

export function listOrEmpty<Item, Given>(
  item: z.ZodType<Item, Given>,
  most = LONGEST_LIST,
  least = 0,
): z.ZodType<Item[], Given[]> {
  const list = z.array(item, expecting('a list')).min(least, 'must not be empty');
  return byShape((value) => {
    if (!Array.isArray(value) || value.length <= Math.min(most, SHORT_LIST)) return list;
    if (value.length > most) return tooLong(value.length, most);
    // zod words every fault of a list, which for a million of them takes more memory than Node has.
    const fault = value.findIndex((own) => !item.safeParse(own).success);
    return fault < 0 ? list : z.preprocess((): unknown => value.slice(0, fault + 1), list);
  }) as z.ZodType<Item[], Given[]>;
}

export const listOf = <Item, Given>(item: z.ZodType<Item, Given>, most?: number): z.ZodType<Item[], Given[]> =>
  listOrEmpty(item, most, 1);

export function interval(end: z.ZodType<number, number>): z.ZodType<[number, number]> {
  return z
    .tuple([end, end], expecting('a pair [low, high]'))
    .refine(([low, high]) => low <= high, expecting('a pair [low, high] with the low end first'));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function options<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has the unknown key "${issue.keys[0]}". ${suggest(issue.keys[0], Object.keys(shape))}`
        : expecting('an object').error(issue),
  });
}

export type SettingsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** Picks the schema by looking at the value, which reports a fault more exactly than a union can. */
export function byShape<Output>(choose: (value: unknown) => z.ZodType<Output>): z.ZodType<Output> {
  function check(value: unknown, context: z.core.$RefinementCtx): Output {
    const result = choose(value).safeParse(value);
    if (result.success) return result.data;
    for (const issue of result.error.issues) context.issues.push({ ...issue, input: value } as z.core.$ZodRawIssue);
    return z.NEVER;
  }
  return z.unknown().transform(Object.assign(check, { choose })); // The JSON Schema is made by trying `choose` out.
}

/** zod throws when a transform passes a promise on. */
function checked<Output>(schema: z.ZodType<Output>, value: unknown, place: string): z.ZodSafeParseResult<Output> {
  try {
    return schema.safeParse(value);
  } catch (cause) {
    if (!(cause instanceof z.core.$ZodAsyncError)) throw cause;
    throw new InputError('ERR_INVALID_VALUE', `${place} holds a promise in place of a value. Await it first.`, {
      cause,
    });
  }
}

export function parse<Output>(schema: z.ZodType<Output>, value: unknown, place: string): Output {
  const result = checked(schema, value, place);
  if (result.success) return result.data;
  // A misspelt key also leaves the right one missing, and the spelling is the cause.
  const unknownKey = result.error.issues.find(({ code }) => code === 'unrecognized_keys');
  const { path, message } = unknownKey ?? result.error.issues[0];
  const isTooLong = result.error.issues[0].code === 'too_big' && result.error.issues[0].origin === 'list';
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  throw new InputError(
    unknownKey ? 'ERR_UNKNOWN_KEY' : isTooLong ? 'ERR_TOO_LARGE' : 'ERR_INVALID_VALUE',
    `${place}${steps.join('')} ${message}`,
  );
}
