// Notes on the settings of a study that have no effect.
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../core/arrays';
import { options } from '../core/schema';
import { allUnused, settingAt, unusedAmong, unusedNote } from '../core/unused';
import { count } from '../core/wording';
import { isRule } from '../models/rule/rule';
import type { ResolvedModel, ResolvedStudy, TradingSettings } from './schema';

const OF_RULE_ENTRIES = ['evaluations', 'search', 'fitness', 'columns', 'warmUp'];

/** An entry copied from results.json spells out every setting. Only those that its owner changed count as given. */
function wasChosen({ model, settings, given }: ResolvedModel, key: string): boolean {
  if (!['label', ...Object.keys(settings as object)].every((own) => own in given)) return true;
  const defaults = options(model.settings).parse({});
  return ![defaults, model.shrink?.(defaults)].some((own) =>
    isDeepStrictEqual(settingAt(own, key), settingAt(given, key)),
  );
}

function unusedSizingNotes({ sizing, fullSizeAt, targetVolatility }: TradingSettings): string[] {
  return [
    ...(fullSizeAt && sizing !== 'forecast' ? [unusedNote('trading.fullSizeAt', 'sizing is not forecast')] : []),
    ...(targetVolatility && sizing !== 'volatility'
      ? [unusedNote('trading.targetVolatility', 'sizing is not volatility')]
      : []),
  ];
}

/** One for each setting and reason, however many models of a sweep share them. */
export function unusedSettingNotes({
  models,
  trading,
  intervals,
}: Pick<ResolvedStudy, 'models' | 'trading' | 'intervals'>): string[] {
  const found = models.flatMap((entry) => {
    const { model, settings, given, label } = entry;
    const own = unusedAmong(given, model.unused?.(settings) ?? {}).filter(([key]) => wasChosen(entry, key));
    const misplaced = allUnused(
      ['inputs', 'retuneEvery', 'timeout', 'knownAhead', 'holidays', ...(isRule(entry.user) ? OF_RULE_ENTRIES : [])],
      'it is set on the model, and not beside it as in { model, inputs }',
    );
    own.push(...unusedAmong(entry.user, misplaced).filter(([key]) => !(key in given)));
    if (model.hasOwnPositions && trading && trading.threshold > 0)
      own.push(['trading.threshold', 'the model takes positions of its own']);
    if (model.hasOwnPositions && trading && trading.sizing === 'forecast')
      own.push(['trading.sizing', 'the model takes positions of its own']);
    if (model.isClassifier && intervals) own.push(['intervals', 'the model gives a direction and no size']);
    return own.map(([key, reason]) => ({ label, key, reason }));
  });
  const ofModels = groupBy(found, ({ key, reason }) => [key, reason]).map(([{ label, key, reason }, ...rest]) => {
    const others = rest.length > 0 ? ` and ${count(rest.length, 'other model')}` : '';
    return unusedNote(`For ${label}${others}, ${key}`, reason);
  });
  return [...ofModels, ...(trading ? unusedSizingNotes(trading) : [])];
}
