// What a report shows, as plain data. The terminal and the browser both draw from it.

/** `value` is what it sorts by. `hint` explains a missing value, and `bar` is a share to draw behind the text. */
export interface NumberCell {
  text: string;
  value: number | null;
  hint?: string;
  bar?: number;
}

/** A link to the `page` of that id, or a verdict. */
export interface MarkedCell {
  text: string;
  page?: string;
  isVerdict?: boolean;
}

export type TableCell = string | NumberCell | MarkedCell;

export interface RowView {
  cells: TableCell[];
  isBest?: boolean;
  /** What the others are held against. It shows even where a long table is cut short. */
  isReference?: boolean;
  /** The rows that this one sums up, such as a model's seeds. */
  parts?: TableCell[][];
}

export interface TableView {
  kind: 'table';
  title: string;
  caption?: string;
  columns: { title: string; meaning: string }[];
  rows: RowView[];
}

export interface LineView {
  label: string;
  values: (number | null)[];
  hidden?: boolean;
  /** For what the models are held against. */
  muted?: boolean;
  isBest?: boolean;
  /** Points instead of a line. */
  dots?: boolean;
  /** The values from this place on are marked by points too, if they are few. */
  marksFrom?: number;
  /** Intervals around the values. */
  bands?: { label: string; lower: (number | null)[]; upper: (number | null)[] }[];
}

export interface ChartView {
  kind: 'chart';
  title: string;
  caption?: string;
  /** ISO dates, or plain numbers, in rising order. */
  x: string[] | number[];
  xLabel: string;
  /** With its unit. */
  yLabel: string;
  scale?: 'percent' | 'log';
  lines: LineView[];
}

/** Which model is best, and how sure that is. */
export interface AnswerView {
  /** What it is about, such as a target and horizon. */
  subject: string;
  headline: string;
  verdict?: string;
  paragraphs: string[];
}

export type BlockView =
  | TableView
  | ChartView
  | { kind: 'answers'; caption?: string; answers: AnswerView[] }
  | { kind: 'list'; title: string; items: string[] }
  | { kind: 'code'; title: string; text: string };

export interface SectionView {
  title: string;
  blocks: BlockView[];
}

export interface PageView {
  /** Its name in the address. */
  id: string;
  title: string;
  /** The numbers of the stored lists of sections that it shows. */
  parts: number[];
}

export interface ReportView {
  title: string;
  subtitle: string;
  warnings: string[];
  /** The labels that keep one colour on every page. */
  models: string[];
  /** It opens on the first. */
  pages: PageView[];
}
