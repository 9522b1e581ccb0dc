/** What errors and notes call the parts of a table, so that a command can speak of its file, its lines and its flags. */
export interface Names {
  x: string;
  y: string;
  row(row: number): string;
  column(column: number): string;
  option: (key: string) => string;
  /** How an option is turned on. */
  turnedOn(key: string): string;
}

export const ARGUMENT_NAMES: Names = {
  x: 'x',
  y: 'y',
  row: (row) => `row ${row}`,
  column: (column) => `column ${column}`,
  option: (key) => `options.${key}`,
  turnedOn: (key) => `${key}: true`,
};
