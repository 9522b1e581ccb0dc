// The file of `krillcast tune`: a saved tuned model, with one more key that says how it reads a table.
import { z } from 'zod';
import { InputError } from '../core/errors';
import { readWholeFile } from '../core/files';
import { isRecord, listOf, options, parse, text } from '../core/schema';
import { parseSealed, seal, unseal } from '../core/sealed';
import { readSchema, readShape } from '../data/read/read-options';
import { tableInputSchema, widthOf } from '../features/table-features';
import { createTuned, type TunedSvr } from '../tuning/table/model';
import { fromSaved } from '../tuning/table/saved';
import { chooseInstructionSet } from '../native/runtime';
import { TABLE_FORMAT } from './formats';

const tableSchema = options({
  target: text,
  /** Of a target of text. The model calls them 0 and 1. */
  labels: z.tuple([text, text]).optional(),
  inputs: listOf(tableInputSchema),
  /** The overrides with which the training file was read. */
  read: readSchema,
  /** How its columns of numbers were written. */
  styles: z.array(options({ name: text, decimal: readShape.decimal, unit: text.optional() })),
});

export type TableReading = z.output<typeof tableSchema>;

export interface ModelFile {
  tuned: TunedSvr;
  /** A model that a program saved has none. */
  table?: TableReading;
}

export function modelFileText({ tuned, table }: Required<ModelFile>): string {
  const saved = tuned.toJSON();
  return `${JSON.stringify({ ...saved, table: seal(TABLE_FORMAT, { ...table, model: saved.sha256 }) })}\n`;
}

export async function readModelFile(path: string): Promise<ModelFile> {
  const saved = parseSealed((await readWholeFile(path)).toString(), path);
  const tuned = createTuned(fromSaved(saved, path), chooseInstructionSet(undefined));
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
