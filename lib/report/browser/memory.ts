// What the reader has done to a report. It outlasts a visit to another page and a reload, for as long as the tab does.

export interface TableState {
  /** The title of a column. */
  sortedBy?: string;
  isFalling?: boolean;
  filter?: string;
  showsAll?: boolean;
  /** The places of the rows that show their parts. */
  unfolded?: number[];
  top?: number;
  left?: number;
}

interface Memory {
  tables: Partial<Record<string, TableState>>;
  opened: Partial<Record<string, boolean>>;
  /** By entry of the browser's history. */
  scrolls: Partial<Record<string, number>>;
}

const KEY = `krillcast ${location.pathname}`;

function recall(): Memory {
  const blank = { tables: {}, opened: {}, scrolls: {} };
  try {
    return { ...blank, ...(JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Partial<Memory>) };
  } catch {
    return blank; // A browser that blocks cookies refuses storage too.
  }
}

const memory = recall();
/** The entry whose page is on the screen. While another is being drawn, the scroll position belongs to neither. */
let settled: string | undefined;

function noteScroll(): void {
  if (settled !== undefined && history.state === settled) memory.scrolls[settled] = scrollY;
}

export const tableState = (key: string): TableState => (memory.tables[key] ??= {});

export function keepOpen(key: string, details: HTMLDetailsElement): HTMLDetailsElement {
  details.open = memory.opened[key] ?? false;
  details.addEventListener('toggle', () => (memory.opened[key] = details.open));
  return details;
}

/** Scrolls to where the reader left this entry of the history, or on a first visit to `section` or the top. */
export function settleScroll(section: HTMLElement | null): void {
  if (typeof history.state !== 'string') history.replaceState(String(Math.random()), '');
  settled = String(history.state);
  const top = memory.scrolls[settled];
  if (top === undefined && section) section.scrollIntoView();
  else scrollTo(0, top ?? 0);
}

// The browser would restore it before the page is unpacked.
history.scrollRestoration = 'manual';
for (const type of ['scroll', 'click', 'change']) addEventListener(type, noteScroll, { capture: true, passive: true });
addEventListener('pagehide', () => {
  noteScroll();
  try {
    sessionStorage.setItem(KEY, JSON.stringify(memory));
  } catch {
    // Then a reload starts afresh.
  }
});
