import type { Market } from '../data/series';

export interface TradingRules {
  /** Paid per unit of change in position, as a share of capital. */
  costPerSide: number;
  /** Paid per unit of position held, spread evenly over the year. */
  costPerYear: number;
  /** Ask less bid, in the price's units. Each side pays half. */
  spread: number;
  /** Multiplies every position. */
  leverage: number;
  /** A forecast change of this size or less leaves us flat. */
  threshold: number;
  longOnly: boolean;
  /** Rows between a forecast and the position it leads to. */
  delay: number;
  periodsPerYear: number;
  /** These six are as in a study's `trading`, and absent where it is silent. */
  sizing?: 'sign' | 'forecast' | 'volatility';
  fullSizeAt?: number;
  targetVolatility?: number;
  volatilityRows?: number;
  maxLeverage?: number;
  rebalanceEvery?: number;
}

export const FREE_TRADING = {
  costPerSide: 0,
  costPerYear: 0,
  spread: 0,
  leverage: 1,
  threshold: 0,
  longOnly: false,
  delay: 0,
};

/** One entry per row. The position is taken at the close before the row. */
export interface Ledger {
  positions: Float64Array;
  grossReturns: Float64Array;
  costs: Float64Array;
  netReturns: Float64Array;
}

/** A change of position, and what it earned until the next change. */
export interface Spell {
  firstRow: number;
  rows: number;
  previous: number;
  position: number;
  grossReturn: number;
  cost: number;
}

/** As a share of what is bought or sold, with half the spread. */
export const costPerSideAt = (price: number, { costPerSide, spread }: TradingRules): number =>
  costPerSide + spread / 2 / price;

/**
 * Starts flat and leaves the last position open. A reversal pays two sides. A row that loses the whole account ends the
 * trading, and the later `positions` become 0. It can write into arrays that it is given.
 */
export function keepLedger(
  positions: Float64Array,
  { prices, returns }: Market,
  rules: TradingRules,
  [grossReturns, costs, netReturns] = [0, 1, 2].map(() => new Float64Array(positions.length)),
): Ledger {
  const costPerRow = rules.costPerYear / rules.periodsPerYear;
  let held = 0;
  for (let row = 0; row < positions.length; row++) {
    costs[row] =
      costPerSideAt(prices[row], rules) * Math.abs(positions[row] - held) + costPerRow * Math.abs(positions[row]);
    held = positions[row];
    grossReturns[row] = held === 0 ? 0 : held * returns[row];
    netReturns[row] = grossReturns[row] - costs[row];
    if (netReturns[row] <= -1) {
      positions.fill(0, row + 1);
      held = 0;
    }
  }
  return { positions, grossReturns, costs, netReturns };
}

/** How much is bought or sold before each row, starting flat. */
export function amountsTraded(positions: Float64Array): Float64Array {
  return positions.map((position, row) => Math.abs(position - (row > 0 ? positions[row - 1] : 0)));
}

/** The row on which the account was wiped out, if it was. */
export function ruinIn(netReturns: Float64Array): number | undefined {
  for (let row = 0; row < netReturns.length; row++) if (netReturns[row] <= -1) return row;
  return undefined;
}

export const chargesCosts = ({ costPerSide, costPerYear, spread }: TradingRules): boolean =>
  costPerSide + costPerYear + spread > 0;

export function spellsOf({ positions, grossReturns, costs }: Ledger): Spell[] {
  const spells: Spell[] = [];
  for (const [row, position] of positions.entries()) {
    const previous = row === 0 ? 0 : positions[row - 1];
    if (position !== previous) spells.push({ firstRow: row, rows: 0, previous, position, grossReturn: 0, cost: 0 });
    const spell = spells.at(-1);
    if (!spell) continue;
    spell.rows++;
    spell.cost += costs[row];
    spell.grossReturn += grossReturns[row];
  }
  return spells;
}
