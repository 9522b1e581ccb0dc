// Matches names against a glob.
import picomatch from 'picomatch';
import { InputError } from '../core/errors';
import { show } from '../core/wording';

const LIMITS = { stars: 5, choices: 10_000, length: 1000 };
const REPEATED_GROUP = /\+\(|[)\]}]\+|\*\([^)]*[*+|?{(]/;
/** From Unicode's private area. A name is no path, so picomatch must see neither its slashes nor `..`. */
const MASK = '\ue000';

/** A glob's regular expression backtracks, and beyond these limits could take years. */
export function requireSimpleGlob(pattern: string): void {
  const stars = pattern.match(/\*+/g)?.length ?? 0;
  const choices = pattern.split(/[{(]/).reduce((product, part) => product * part.split(/[,|]/).length, 1);
  const isSimple = stars <= LIMITS.stars && choices <= LIMITS.choices && pattern.length <= LIMITS.length;
  if (isSimple && !REPEATED_GROUP.test(pattern)) return;
  throw new InputError(
    'ERR_TOO_LARGE',
    `The glob ${show(pattern)} could take too long to match. Use fewer wildcards: at most ${LIMITS.stars} stars, and no repeated group.`,
  );
}

/** For the names of series, in which a slash or a dot is a character like any other. */
export function matcherOf(pattern: string): (name: string) => boolean {
  requireSimpleGlob(pattern);
  const matches = picomatch(pattern.replaceAll('/', MASK), { bash: true, dot: true, flags: 's' });
  return (name) => matches(name.replace(/\/|^\.(?=\.?$)/g, MASK));
}
