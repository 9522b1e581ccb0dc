/** Which run a row belongs to. */
export interface RunLabels {
  target: string;
  exercise: string;
  /** The label if there is one. */
  model: string;
  seed: number;
}
