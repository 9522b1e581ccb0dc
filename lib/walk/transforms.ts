// Which transform each target gets.
import { isRecord } from '../core/schema';
import { listed } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import { isUpTo } from '../data/dates';
import type { StudyTransform } from '../data/series';
import { isGlobal } from '../models/model';
import type { ResolvedStudy } from '../spec/schema';

type Stated = ResolvedStudy['transform'];

const statedFor = (stated: Stated, target: string): StudyTransform | undefined =>
  isRecord(stated) ? (Object.hasOwn(stated, target) ? stated[target] : undefined) : stated;

/** `settled` comes from `settleTransform`. */
export const transformOf = (settled: Stated, target: string): StudyTransform =>
  statedFor(settled, target) ?? 'log-return';

/**
 * The study's transform with a choice for each target that it leaves open: one for all, or else one by name. A series with a
 * value of 0 or less has no log returns, and takes differences. In a study that asks to trade it, that value is a fault.
 */
export function settleTransform(
  {
    transform: stated,
    targets,
    trading,
    portfolio,
    models,
  }: Pick<ResolvedStudy, 'models' | 'transform' | 'targets' | 'trading' | 'portfolio'>,
  catalogue: Catalogue,
  notes: Set<string>,
  lastDate?: string,
): NonNullable<Stated> {
  if (typeof stated === 'string') return stated;
  function lacksLogs(target: string): boolean {
    const { dates, values } = catalogue.get(target, 'study.targets');
    return values.some((value, row) => value <= 0 && (lastDate === undefined || isUpTo(dates[row], lastDate)));
  }
  const arePrices = Boolean(trading) || portfolio !== undefined;
  const open = targets.filter((name) => !statedFor(stated, name));
  const logless = arePrices ? [] : open.filter(lacksLogs);
  // A global model of the user's gets the rows of all targets in one table.
  const isPooled = logless.length > 0 && models.some((entry) => entry.user && isGlobal(entry));
  const differenced = new Set(isPooled ? open : logless);
  if (logless.length > 0)
    notes.add(
      `The transform is difference for ${listed(logless)}, as a value of 0 or less has no log return${isPooled ? ', and so for all that share a model with it' : ''}. For another, set transform.`,
    );
  const chosen = targets.map((name) => (differenced.has(name) ? 'difference' : transformOf(stated, name)));
  return new Set(chosen).size === 1 ? chosen[0] : Object.fromEntries(targets.map((name, i) => [name, chosen[i]]));
}
