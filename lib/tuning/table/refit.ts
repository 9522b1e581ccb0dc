// Fits the picked contenders for good, and puts them together.
import { pace } from '../../core/pace';
import type { Calibration } from '../../native/ensemble';
import { sum } from '../../stats/moments';
import { assemble } from '../ensemble/ensemble';
import type { Ensemble, Member } from '../ensemble/stored';
import type { Blend } from './blend';
import type { Contender } from './contenders';
import type { TableJob } from './job';
import type { Trend } from './trend';

/** `target` takes the ensemble's outputs to y's units, or to decision values. */
export async function refit(
  { settings, table }: TableJob,
  contenders: Contender[],
  { shares, trust, constant }: Blend,
): Promise<{ ensemble: Ensemble; target: Calibration; trend?: Trend; importance: Float64Array }> {
  const picks = contenders.flatMap((contender, i) => (shares[i] > 0 ? [{ contender, share: trust * shares[i] }] : []));
  const members: Member[] = [];
  const trend: Trend = { members: [], share: 0 };
  const offsets = constant.map((value) => (1 - trust) * value);
  const importance = new Float64Array(table.x.columns);
  const unit = contenders[0].target.spread;
  const report = (completed: number): void =>
    settings.onProgress?.({
      stage: 'refit',
      completed,
      total: picks.length,
      loss: contenders[0].judged?.loss ?? NaN,
    });
  if (picks.length > 0) report(0);
  // One at a time, which bounds the memory.
  for (const [place, { contender, share }] of picks.entries()) {
    await pace();
    const { members: own, effects } = await contender.fit(place);
    const { target, judged } = contender;
    const slope = judged?.calibration?.slope ?? 1;
    const size = (slope * target.spread) / unit;
    if (contender.hasTrend && !table.classes) {
      trend.members.push(...own.map((_, i) => members.length + i));
      trend.share = Math.min(1, trend.share + share / trust);
    }
    members.push(...own.map((member) => ({ ...member, weight: share * size * member.weight })));
    offsets.forEach((_, k) => (offsets[k] += share * (slope * target.centre + (judged?.calibration?.offsets[k] ?? 0))));
    effects.forEach((effect, column) => (importance[column] += share * size ** 2 * effect));
    report(place + 1);
  }
  const total = sum(importance);
  return {
    ensemble: assemble(table.x, table.outputs, members),
    target: { slope: unit, offsets },
    ...(trend.share > 0 && { trend }),
    importance: importance.map((effect) => (total > 0 && total < Infinity ? effect / total : 0)),
  };
}
