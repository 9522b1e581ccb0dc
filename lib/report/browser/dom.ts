// This folder runs inside report.html, so it may import nothing that needs Node.
/// <reference lib="dom" />

/** A chart, a table or a page of them, once it is in the document. */
export interface Drawn {
  forPrint(): void;
  forScreen(): void;
  dispose?(): void;
}

/** Strings become text nodes, so no label is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** For lists too long to pass as arguments. */
export function fill<Parent extends HTMLElement>(parent: Parent, children: Node[]): Parent {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
  return parent;
}

export function button(className: string, onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const made = element('button', className, ...children);
  made.addEventListener('click', onClick);
  return made;
}

export const link = (text: string, address: string): HTMLElement =>
  Object.assign(element('a', '', text), { href: `#${address}` });

export const badge = (verdict: string): HTMLElement => element('span', `badge ${verdict.replace(' ', '-')}`, verdict);

export const bestMark = (): HTMLElement => element('span', 'best-mark', 'best');

export function list(items: string[]): HTMLElement {
  const entries = items.map((item) => element('li', '', item));
  return fill(element('ul', ''), entries);
}
