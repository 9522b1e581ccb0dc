// The formats of a results folder and a forecaster. To change one, raise its version, add the migration from the last
// one, and record a fixture. A model's state has a version of its own, and so has a saved SVR.
import type { Format } from '../core/sealed';

/** A migration gets results.json, with the rows of the CSV files as `forecasts` and `ledger` where those are read. */
export const RESULTS_FORMAT: Format<'results', 1> = { name: 'results', version: 1 };

/** A results folder has it if its study has a portfolio. */
export const PORTFOLIO_FILE = 'portfolio.csv';

export const CHECKPOINT_FORMAT: Format = { name: 'krillcast-checkpoint', version: 1 };

/** Of a unit's result, in a checkpoint. */
export const UNIT_FORMAT: Format = { name: 'krillcast-unit', version: 1 };

/** Version 2 may hold the other targets of a global model, and one fit for several horizons. */
export const FORECASTER_FORMAT: Format<'krillcast-forecaster', 2> = {
  name: 'krillcast-forecaster',
  version: 2,
  migrations: { 1: (content) => content },
};

/** Of a part that the forecasters of a results folder have in common. Their own version covers what it holds. */
export const SHARED_FORMAT: Format = { name: 'krillcast-shared', version: 1 };

/** How a model of `krillcast tune` reads a table. */
export const TABLE_FORMAT: Format = {
  name: 'krillcast-table-reading',
  version: 2,
  migrations: { 1: (stored) => ({ ...(stored as object), read: {}, styles: [], skipped: [], notes: [] }) },
};
