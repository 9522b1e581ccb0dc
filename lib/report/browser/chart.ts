import type Plot from 'uplot';
import type { ChartView, LineView } from '../view';
import { addControls } from './controls';
import { element } from './dom';
import { drawLegend } from './legend';
import { type Pen, pensFor } from './pens';

declare const uPlot: typeof Plot;

const LOGARITHMIC: object = { distr: 3 }; // uPlot's enum exists only in its types.
const HEIGHT = 280;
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

function formatterOf({ scale }: ChartView): (value: number | null) => string {
  return (value) => {
    if (value === null) return '';
    if (scale === 'percent') return `${Number((100 * value).toPrecision(4))}%`;
    const size = Math.abs(value);
    if (size >= 1e7 || (size > 0 && size < 1e-5)) return Number(value.toPrecision(4)).toExponential();
    return String(Number(value.toPrecision(size < 1 ? 4 : 7)));
  };
}

function seriesOf({ hidden, dots }: LineView, { colour, dash, width }: Pen): Plot.Series {
  const points = { show: true, size: 4, width: 0, fill: colour };
  return { show: !hidden, stroke: colour, dash, width, ...(dots && { paths: () => null, points }) };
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
      tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), 'Etc/UTC'),
      scales: { x: { time: isDated }, y: scale === 'log' ? LOGARITHMIC : {} },
      axes: [
        { ...AXIS, ...(!isDated && { incrs: WHOLE_STEPS, label: xLabel, labelSize: 16, size: 30 }) },
        { ...AXIS, size: 62, values: (_, ticks) => ticks.map(format) },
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

/** `root` must be in the document, which gives the width. Returns what frees the chart. */
export function drawChart(chart: ChartView, root: HTMLElement, models: string[]): () => void {
  const { title, x, xLabel, yLabel, lines } = chart;
  const [pens, bands, format] = [pensFor(lines, models), bandsOf(lines), formatterOf(chart)];
  const place = element('span', 'place');
  const spoken = element('p', 'unseen');
  const ranges = element('p', bands.length > 0 ? 'caption ranges' : 'unseen');
  const holder = Object.assign(element('div', 'plot'), { tabIndex: 0, role: 'application' });
  holder.ariaLabel = `Chart: ${title}. Arrow keys read the values.`;
  spoken.ariaLive = 'polite';
  root.append(element('div', 'axis', element('span', '', yLabel), place), holder);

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
      isRead && legend.isShown(line)
        ? `${lines[line].label} ${label}: ${format(lower[row])} to ${format(upper[row])}`
        : [],
    );
    place.textContent = !isRead ? '' : typeof x[row] === 'string' ? x[row] : `${xLabel.split(',')[0]} ${x[row]}`;
    ranges.textContent = intervals.join('; ');
    legend.showValues(values);
    const named = values.flatMap((value, i) => (value ? `${lines[i].label} ${value}` : []));
    spoken.textContent =
      document.activeElement === holder ? [place.textContent, ...named, ...intervals].join(', ') : '';
  }

  (plot.hooks.setCursor ??= []).push(readOut);
  root.append(addControls(plot, holder), legend.root, ranges, spoken);
  const observer = new ResizeObserver(() => {
    if (holder.clientWidth !== plot.width) plot.setSize({ width: holder.clientWidth, height: HEIGHT });
  });
  observer.observe(holder);
  return () => {
    observer.disconnect();
    plot.destroy();
  };
}
