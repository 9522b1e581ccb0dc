// The file of `krillcast tune`: a saved tuned model, with one more key that says how it reads a table.
import { z } from 'zod';
import { InputError } from '../core/errors';
import { readWholeFile } from '../core/files';
import { flag, isRecord, listOf, options, parse, rowNumber, text } from '../core/schema';
import { parseSealed, seal, unseal } from '../core/sealed';
import { readSchema, readShape } from '../data/read/read-options';
import { tableInputSchema, widthOf } from '../features/table-features';
import { createTuned, type TunedSvr } from '../tuning/table/model';
import { fromSaved, type SavedTunedSvr } from '../tuning/table/saved';
import { chooseInstructionSet, type InstructionSet } from '../native/runtime';
import { TABLE_FORMAT } from './formats';

const tableSchema = options({
  target: text,
  /** Of a target of text. The model counts them from 0. */
  labels: listOf(text.or(flag)).optional(),
  inputs: listOf(tableInputSchema),
  /** The overrides with which the training file was read. */
  read: readSchema,
  /** How its columns of numbers were written. */
  styles: z.array(options({ name: text, decimal: readShape.decimal, unit: text.optional() })),
  /** The rows that had no target. */
  skipped: z.array(rowNumber),
  /** On the table, beside those of the model. */
  notes: z.array(text),
});

export type TableReading = z.output<typeof tableSchema>;

export interface ModelFile {
  tuned: TunedSvr;
  /** A model that a program saved has none. */
  table?: TableReading;
}

/** A tuned model as plain JSON, with how it reads a table. Its content is not for reading or editing. */
export interface SavedTunedTable extends SavedTunedSvr {
  table: unknown;
}

export function savedModel({ tuned, table }: Required<ModelFile>): SavedTunedTable {
  const saved = tuned.toJSON();
  return { ...saved, table: seal(TABLE_FORMAT, { ...table, model: saved.sha256 }) };
}

export const modelFileText = (model: Required<ModelFile>): string => `${JSON.stringify(savedModel(model))}\n`;

export async function readModelFile(path: string): Promise<ModelFile> {
  return modelFrom((await readWholeFile(path)).toString(), path, chooseInstructionSet(undefined));
}

/** `given` is what `savedModel` gave, or its JSON. */
export function modelFrom(given: unknown, path: string, set: InstructionSet): ModelFile {
  const saved = typeof given === 'string' ? parseSealed(given, path) : given;
  const tuned = createTuned(fromSaved(saved, path), set);
  if (!isRecord(saved) || saved.table === undefined) return { tuned };
  const place = `${path}: its table`;
  const { model, ...table } = parse(
    tableSchema.extend({ model: text }),
    unseal(TABLE_FORMAT, saved.table, place),
    place,
  );
  const width = table.inputs.reduce((total, input) => total + widthOf(input), 0);
  if (model === saved.sha256 && width === tuned.importance.length) return { tuned, table };
  throw new InputError('ERR_BAD_FILE', `${place} belongs to another model.`);
}
