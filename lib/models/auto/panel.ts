import { viewCount } from './layout';
import type { Past } from './past';

const MOST_COMPONENTS = 8;
const MOST_SCREENED = 16;

/** It depends on no value, so a candidate reads the same places in every fold. */
export function panelSize(past: Past, columns: number): { components: number; screened: number } {
  return {
    components: columns > 2 ? Math.min(MOST_COMPONENTS, columns) : 0,
    screened: Math.min(MOST_SCREENED, columns * viewCount(past.layout)),
  };
}
