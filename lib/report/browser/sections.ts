// Unpacks the sections of a page, and draws them.
import type { AnswerView, BlockView, PageView, SectionView } from '../view';
import { drawChart } from './chart';
import { badge, type Drawn, element, fill, list } from './dom';
import { drawTable } from './table';

async function unpack(part: number): Promise<SectionView[]> {
  const packed = atob(document.getElementById(`part-${part}`)?.textContent ?? '');
  const bytes = Uint8Array.from(packed, (character) => character.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw'));
  return (await new Response(text).json()) as SectionView[];
}

export const sectionsOf = async ({ parts }: PageView): Promise<SectionView[]> =>
  (await Promise.all(parts.map(unpack))).flat();

/** It holds the page too, so that a reload or a step back finds both. */
export const addressOf = ({ id }: PageView, { title }: SectionView): string => `${id}/${title.toLowerCase()}`;

function drawAnswer({ subject, headline, verdict, paragraphs }: AnswerView): HTMLElement {
  return element(
    'article',
    `answer ${verdict?.replace(' ', '-') ?? ''}`,
    element('p', 'subject', subject, ...(verdict ? [badge(verdict)] : [])),
    element('h2', '', headline),
    ...paragraphs.map((paragraph) => element('p', '', paragraph)),
  );
}

const captionOf = ({ caption }: { caption?: string }): HTMLElement[] =>
  caption ? [element('p', 'caption', caption)] : [];

export function drawSections(page: PageView, sections: SectionView[], into: HTMLElement, models: string[]): Drawn {
  // A chart needs its width and a table its scroll position, which they have only in the document.
  const waiting: (() => Drawn)[] = [];
  function drawBlock(block: BlockView): HTMLElement {
    if (block.kind === 'answers')
      return element('div', '', fill(element('div', 'answers'), block.answers.map(drawAnswer)), ...captionOf(block));
    const figure = element('figure', block.kind, element('h3', '', block.title));
    if (block.kind === 'list') figure.append(list(block.items));
    else if (block.kind === 'code') figure.append(element('pre', '', block.text));
    else figure.append(...captionOf(block));
    if (block.kind === 'table') waiting.push(() => drawTable(block, figure, `${page.id} ${block.title}`));
    if (block.kind === 'chart') waiting.push(() => drawChart(block, figure, models));
    return figure;
  }
  const drawn = sections.map((section) =>
    Object.assign(fill(element('section', ''), section.blocks.map(drawBlock)), { id: addressOf(page, section) }),
  );
  fill(into, drawn);
  const parts = waiting.map((draw) => draw());
  const onAll = (action: keyof Drawn) => (): void => parts.forEach((part) => part[action]?.());
  return { forPrint: onAll('forPrint'), forScreen: onAll('forScreen'), dispose: onAll('dispose') };
}
