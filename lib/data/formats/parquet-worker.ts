// Decodes a Parquet file in a thread of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, type InputErrorCode, messageOf } from '../../core/errors';
import { type Cell, toCell } from '../grid/grid';
import { LIMITS, requireSize, tooLarge } from '../read/limits';

export interface ParquetJob {
  file: ArrayBuffer;
  source: string;
}

export interface ParquetColumn {
  name: string;
  /** Times are in milliseconds since 1970. */
  kind: 'plain' | 'utc' | 'local';
  values: Float64Array | Cell[];
}

export type ParquetAnswer =
  { columns: ParquetColumn[]; rows: number; timeZone?: string } | { code: InputErrorCode; message: string };

/** Parquet itself stores UTC. Arrow's writers put the zone's name in a binary schema beside it. */
const ZONE =
  /(?:Africa|America|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US)\/[\w/+-]+|[+-]\d\d:\d\d(?=\0)/;

async function decodeParquet({ file, source }: ParquetJob): Promise<ParquetAnswer> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children.filter(({ children }) => children.length === 0);
  const rows = Number(metadata.num_rows);
  requireSize(source, rows, fields.length, LIMITS.values);
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns);
  if (chunks.reduce((total, chunk) => total + Number(chunk.meta_data?.total_uncompressed_size ?? 0), 0) > LIMITS.bytes)
    throw tooLarge(source, LIMITS.bytes / 2 ** 20, 'MB when unpacked');

  const columns: ParquetColumn[] = [];
  for (const { element } of fields) {
    const { name, logical_type: type } = element;
    const column: ParquetColumn = { name, kind: 'plain', values: new Float64Array(rows).fill(NaN) };
    const received: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
    await parquetRead({ file, metadata, compressors, columns: [name], onChunk: (chunk) => received.push(chunk) });
    if (received.reduce((total, { columnData }) => total + columnData.length, 0) !== rows)
      throw new Error(`column ${name} does not have the ${rows} rows that the file states`);
    for (const { rowStart, columnData } of received) {
      for (let i = 0; i < columnData.length; i++) {
        const value = columnData[i];
        if (value instanceof Date) column.kind = type?.type === 'TIMESTAMP' && type.isAdjustedToUTC ? 'utc' : 'local';
        const cell = value instanceof Date ? value.getTime() : toCell(value);
        if (cell === '') continue;
        if (typeof cell === 'string' && !Array.isArray(column.values)) column.values = Array.from(column.values);
        (column.values as Cell[])[rowStart + i] = cell;
      }
    }
    columns.push(column);
  }
  const schema = metadata.key_value_metadata?.find(({ key }) => key === 'ARROW:schema')?.value ?? '';
  return { columns, rows, timeZone: ZONE.exec(Buffer.from(schema, 'base64').toString('latin1'))?.[0] };
}

const job = workerData as ParquetJob;
void decodeParquet(job)
  .catch((error: unknown): ParquetAnswer =>
    error instanceof InputError
      ? { code: error.code, message: error.message }
      : { code: 'ERR_BAD_FILE', message: `${job.source} is not valid Parquet: ${messageOf(error)}` },
  )
  .then((answer) => parentPort?.postMessage(answer));
