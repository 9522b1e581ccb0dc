"""The crosses of rules.js by vectorbt and by numpy. Reads the prices as JSON, and prints each peer's CPU time and winner."""
import json
import sys
import time

import numpy as np

given = json.load(sys.stdin)
closes, cost = np.array(given["closes"]), given["cost"]
pairs = np.array([(fast, slow) for fast in range(*given["fast"]) for slow in range(*given["slow"])])


def by_numpy(pairs):
    totals = np.concatenate([[0], np.cumsum(closes)])
    averages = np.full((pairs.max() + 1, len(closes)), np.nan)
    for rows in np.unique(pairs):
        averages[rows, rows - 1 :] = (totals[rows:] - totals[:-rows]) / rows
    returns = closes[1:] / closes[:-1] - 1
    ratios = []
    for some in np.array_split(pairs, max(1, len(pairs) // 50)):  # These fit in the cache.
        gaps = averages[some[:, 0], :-1] - averages[some[:, 1], :-1]
        held = (gaps > 0).astype(float) - (gaps < 0)
        net = held * returns - cost * np.abs(np.diff(held, prepend=0))
        ratios.append(net.mean(axis=1) / net.std(axis=1, ddof=1))
    return np.concatenate(ratios)


def by_vectorbt(pairs):
    import pandas as pd
    import vectorbt as vbt

    prices = pd.Series(closes)
    ratios = []
    for some in np.array_split(pairs, max(1, len(pairs) // 1000)):
        fast, slow = (vbt.MA.run(prices, some[:, k], short_name=f"ma{k}", run_unique=True) for k in (0, 1))
        signals = fast.ma_above(slow), fast.ma_below(slow)
        book = vbt.Portfolio.from_signals(prices, *signals, direction="both", fees=cost, freq="1D")
        ratios.append(book.sharpe_ratio().to_numpy())
    return np.concatenate(ratios)


results = {}
for name, ratios_of in {"numpy": by_numpy, "vectorbt": by_vectorbt}.items():
    try:
        ratios_of(pairs[::997])  # Compiles it.
    except ImportError:
        continue
    started = time.process_time()
    best = pairs[np.nanargmax(ratios_of(pairs))]
    results[name] = {"seconds": time.process_time() - started, "fast": int(best[0]), "slow": int(best[1])}
print(json.dumps(results))
