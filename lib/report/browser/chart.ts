import type Plot from 'uplot';
import type { ChartView, LineView } from '../view';
import { addControls } from './controls';
import { type Drawn, element } from './dom';
import { drawLegend } from './legend';
import { type Pen, pensFor } from './pens';

declare const uPlot: typeof Plot;

const LOGARITHMIC: object = { distr: 3 }; // uPlot's enum exists only in its types.
const HEIGHT = 280;
const PRINTED_WIDTH = 680;
const MOST_MARKS = 30;
const AXIS = { stroke: '#5b6570', grid: { stroke: '#eceff2', width: 1 }, ticks: { show: false } };
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));

type LineValues = LineView['values'];

/** An interval of the line with that number. */
interface Shading {
  line: number;
  label: string;
  lower: LineValues;
  upper: LineValues;
}

function bandsOf(lines: LineView[]): Shading[] {
  return lines.flatMap(({ bands = [] }, line) => bands.map((band) => ({ line, ...band })));
}

/** The stored values are rounded already, and rounding them again could change the last digit. */
function formatterOf({ scale }: ChartView): (value: number | null) => string {
  return (value) => {
    if (value === null) return '';
    if (scale === 'percent') return `${Number((100 * value).toPrecision(7))}%`;
    const size = Math.abs(value);
    if (size >= 1e7 || (size > 0 && size < 1e-5)) return Number(value.toPrecision(7)).toExponential();
    return String(Number(value.toPrecision(7)));
  };
}

const longestOf = (texts: string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0);

function seriesOf({ hidden, dots, values, marksFrom = 0 }: LineView, { colour, dash, width }: Pen): Plot.Series {
  const marked = marksFrom > 0 ? [...values.keys()].slice(marksFrom) : [];
  const marks = { show: false, size: 6, width: 0, fill: colour, filter: marked };
  const points = { show: true, size: 4, width: 0, fill: colour };
  return {
    show: !hidden,
    stroke: colour,
    dash,
    width,
    ...(marked.length > 0 && marked.length <= MOST_MARKS && { points: marks }),
    ...(dots && { paths: () => null, points }),
  };
}

function plotOf(chart: ChartView, pens: Pen[], bands: Shading[], holder: HTMLElement): Plot {
  const { x, xLabel, scale, lines } = chart;
  const isDated = typeof x[0] === 'string';
  const format = formatterOf(chart);
  const edges = bands.flatMap(({ line }) => {
    const edge = { show: !lines[line].hidden, stroke: 'transparent', points: { show: false } };
    return [edge, { ...edge }];
  });
  const upperOf = (band: number): number => 1 + lines.length + 2 * band;
  return new uPlot(
    {
      width: holder.clientWidth,
      height: HEIGHT,
      legend: { show: false },
      cursor: { y: false },
      padding: [null, 20, null, null],
      tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), 'Etc/UTC'),
      scales: { x: { time: isDated }, y: scale === 'log' ? LOGARITHMIC : {} },
      axes: [
        { ...AXIS, ...(!isDated && { incrs: WHOLE_STEPS, label: xLabel, labelSize: 16, size: 30 }) },
        {
          ...AXIS,
          size: (_, ticks: string[] | null) => 20 + 7 * Math.max(5, longestOf(ticks ?? [])),
          values: (_, ticks) => ticks.map(format),
        },
      ],
      series: [{}, ...lines.map((line, i) => seriesOf(line, pens[i])), ...edges],
      bands: bands.map(({ line }, k) => ({
        series: [upperOf(k), upperOf(k) + 1],
        fill: `color-mix(in srgb, ${pens[line].colour} 14%, transparent)`,
      })),
    },
    [
      x.map((value) =>
        typeof value === 'string' ? Date.parse(value.length > 10 ? `${value}Z` : value) / 1000 : value,
      ),
      ...lines.map(({ values }) => values),
      ...bands.flatMap(({ upper, lower }) => [upper, lower]),
    ],
    holder,
  );
}

/** `root` must be in the document, which gives the width. */
export function drawChart(chart: ChartView, root: HTMLElement, models: string[]): Drawn {
  const { title, x, xLabel, yLabel, lines } = chart;
  const [pens, bands, format] = [pensFor(lines, models), bandsOf(lines), formatterOf(chart)];
  const place = element('span', 'place');
  const spoken = element('p', 'unseen');
  const ranges = element('p', bands.length > 0 ? 'caption ranges' : 'unseen');
  const holder = Object.assign(element('div', 'plot'), { tabIndex: 0, role: 'application' });
  holder.ariaLabel = `Chart: ${title}. Arrow keys read the values.`;
  spoken.ariaLive = 'polite';
  const placeOf = (at: string | number): string => (typeof at === 'string' ? at : `${xLabel.split(',')[0]} ${at}`);
  root.style.setProperty('--place', `${longestOf(x.map(placeOf))}ch`);
  root.style.setProperty('--value', `${longestOf(lines.flatMap(({ values }) => values.map(format)))}ch`);
  const axis = element('div', 'axis', element('span', '', yLabel), place);
  root.append(axis, holder);

  const plot = plotOf(chart, pens, bands, holder);
  const legend = drawLegend(lines, pens, (line, show) => {
    plot.setSeries(1 + line, { show });
    for (const [k, band] of bands.entries())
      if (band.line === line) for (const side of [1, 2]) plot.setSeries(lines.length + 2 * k + side, { show });
    readOut();
  });

  function readOut(): void {
    const row = plot.cursor.idx;
    const isRead = typeof row === 'number';
    const values = lines.map((line, i) => (isRead && legend.isShown(i) ? format(line.values[row]) : ''));
    const intervals = bands.flatMap(({ line, label, lower, upper }) =>
      isRead && legend.isShown(line) && lower[row] !== null
        ? `${lines[line].label} ${label}: ${format(lower[row])} to ${format(upper[row])}`
        : [],
    );
    place.textContent = isRead ? placeOf(x[row]) : '';
    ranges.textContent = intervals.join('; ');
    legend.showValues(values);
    const named = values.flatMap((value, i) => (value ? `${lines[i].label} ${value}` : []));
    spoken.textContent =
      document.activeElement === holder ? [place.textContent, ...named, ...intervals].join(', ') : '';
  }

  (plot.hooks.setCursor ??= []).push(readOut);
  root.append(addControls(plot, holder), legend.root, ranges, spoken);
  // The values stand below the chart and their date above it. If both cannot show, the top wins.
  holder.addEventListener('keydown', ({ defaultPrevented }) => {
    if (defaultPrevented)
      for (const part of [bands.length > 0 ? ranges : legend.root, axis]) part.scrollIntoView({ block: 'nearest' });
  });
  const resize = (width: number): void => {
    if (width !== plot.width) plot.batch(() => plot.setSize({ width, height: HEIGHT }));
  };
  const observer = new ResizeObserver(() => resize(holder.clientWidth));
  observer.observe(holder);
  return {
    forPrint: () => resize(PRINTED_WIDTH),
    forScreen: () => resize(holder.clientWidth),
    dispose() {
      observer.disconnect();
      plot.destroy();
    },
  };
}
