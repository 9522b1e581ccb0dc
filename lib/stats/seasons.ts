import { centralF } from 'jstat';
import { centred, laggedProduct, mean } from './moments';

/** Lags within a season that are looked at, which bounds the cost of a long one. */
const MOST_LAGS = 24;
const LEAST_PEAK = 0.2;
const STANDARD_ERRORS = 4;

/** Whether the values' steps come back after `period` rows, by more than chance or their own persistence would give. */
export function hasSeason(values: Float64Array, period: number): boolean {
  if (!(period >= 2) || values.length < 2 * period) return false;
  const steps = centred(values.subarray(1).map((value, row) => value - values[row]));
  const productAt = (lag: number): number => laggedProduct(steps, steps, lag);
  const lags = Math.min(period - 1, MOST_LAGS);
  const within = new Float64Array(lags).map((_, i) => productAt(Math.round(((i + 1) * period) / (lags + 1))));
  const peak = (productAt(period) - Math.max(0, mean(within))) / productAt(0);
  return peak > Math.min(0.45, Math.max(LEAST_PEAK, STANDARD_ERRORS / Math.sqrt(steps.length)));
}

/** By slot, which is a whole number from 0 up for each value. */
export function slotMeans(values: Float64Array, slots: Int32Array): { means: Float64Array; counts: Float64Array } {
  const counts = new Float64Array(slots.reduce((most, slot) => Math.max(most, slot + 1), 0));
  const totals = counts.slice();
  for (const [row, slot] of slots.entries()) {
    counts[slot]++;
    totals[slot] += values[row];
  }
  return { means: totals.map((total, slot) => total / counts[slot]), counts };
}

/** The F test that all slots have one mean. It sees a weaker season than `hasSeason` can, if that season is fixed. */
export function slotTest(values: Float64Array, slots: Int32Array): { statistic: number; pValue: number } {
  const deviations = centred(values);
  const { means, counts } = slotMeans(deviations, slots);
  const used = counts.filter((count) => count > 0).length;
  const [between, within] = [used - 1, values.length - used];
  const explained = mean(deviations.map((_, row) => means[slots[row]] ** 2));
  const left = mean(deviations.map((value, row) => (value - means[slots[row]]) ** 2));
  if (!(between > 0 && within > 0 && explained > 0)) return { statistic: 0, pValue: 1 };
  const statistic = Math.min(1e12, explained / between / (left / within));
  return { statistic, pValue: 1 - centralF.cdf(statistic, between, within) };
}

/** Whether the slots explain far more of the values than a market's weekday or hour ever does. */
export function followsSlots(values: Float64Array, slots: Int32Array): boolean {
  const deviations = centred(values);
  const { means } = slotMeans(deviations, slots);
  const share = mean(deviations.map((_, row) => means[slots[row]] ** 2)) / mean(deviations.map((value) => value ** 2));
  return share > LEAST_PEAK && slotTest(values, slots).pValue < 1e-4;
}
