// The frame of a report, and the way between its pages. The address is #page or #page/section.
import type { PageView, ReportView } from '../view';
import { type Drawn, element, fill, link, list } from './dom';
import { keepOpen, settleScroll } from './memory';
import { addressOf, drawSections, sectionsOf } from './sections';

const view = JSON.parse(document.getElementById('view')?.textContent ?? '') as ReportView;
const main = element('main', '');
const links = element('span', 'links');
const chooser = fill(
  element('select', ''),
  view.pages.map(({ title }) => element('option', '', title)),
);

let shown: PageView | undefined;
let drawn: Drawn | undefined;

const pageAsked = (): PageView =>
  view.pages.find(({ id }) => `#${id}` === location.hash.split('/')[0]) ?? view.pages[0];

async function follow(): Promise<void> {
  const page = pageAsked();
  if (page !== shown) {
    const sections = await sectionsOf(page);
    if (page !== pageAsked()) return; // The reader has moved on.
    drawn?.dispose?.();
    drawn = drawSections(page, sections, main, view.models);
    fill(
      links,
      sections.map((section) => link(section.title, addressOf(page, section))),
    );
    chooser.selectedIndex = view.pages.indexOf(page);
    document.title = page === view.pages[0] ? view.title : `${page.title} · ${view.title}`;
    shown = page;
  }
  settleScroll(document.getElementById(location.hash.slice(1)));
}

function followOrExplain(): void {
  follow().catch((error: unknown) => {
    shown = undefined;
    main.replaceChildren(
      `This page cannot be shown. The file may be damaged, or the browser too old. ${String(error)}`,
    );
  });
}

/** Folded, so that many warnings cannot push the answer off a phone's screen. */
function drawWarnings(warnings: string[]): HTMLElement[] {
  if (warnings.length === 0) return [];
  const number = element('strong', '', warnings.length === 1 ? 'Warning' : `${warnings.length} warnings`);
  const summary = element('summary', '', number, element('span', 'preview', warnings[0]));
  const printed = element('div', 'warnings printed', element('strong', '', number.textContent), list(warnings));
  return [keepOpen('warnings', element('details', 'warnings', summary, list(warnings))), printed];
}

chooser.ariaLabel = 'Page';
chooser.hidden = view.pages.length === 1;
chooser.addEventListener('change', () => (location.hash = view.pages[chooser.selectedIndex].id));
document.body.append(
  element('header', '', element('h1', '', view.title), element('p', 'caption', view.subtitle)),
  ...drawWarnings(view.warnings),
  element('nav', '', chooser, links),
  main,
);
addEventListener('beforeprint', () => drawn?.forPrint());
addEventListener('afterprint', () => drawn?.forScreen());
addEventListener('hashchange', followOrExplain);
followOrExplain();
