// Positions from a ranking of assets.

/** The shares of the assets that are held long and short. */
export interface RankShares {
  long: number;
  short: number;
}

/** Rounded down, but not by the rounding of a share such as 0.29. */
const countOf = (share: number, assets: number): number => Math.floor(share * assets + 1e-9);

/** With fewer, a side would hold nothing. */
export function assetsNeededFor({ long, short }: RankShares): number {
  return Math.max(2, ...[long, short].map((share) => (share > 0 ? Math.ceil(1 / share - 1e-9) : 0)));
}

/** Spreads a weight of 1 over the `count` highest scores. Those that tie for the last places share them. */
function topWeights(scores: Float64Array, count: number): Float64Array {
  if (count === 0) return new Float64Array(scores.length);
  const sorted = scores.filter((score) => !Number.isNaN(score)).sort();
  const least = sorted[sorted.length - count];
  const [firstTie, above] = [sorted.indexOf(least), sorted.length - 1 - sorted.lastIndexOf(least)];
  const tied = (count - above) / (sorted.length - above - firstTie);
  return scores.map((score) => (score > least ? 1 : score === least ? tied : 0) / count);
}

/** The long side adds up to 1, and the short side to -1. An asset whose score is NaN is not ranked, and too few give no weights. */
export function rankWeights(scores: Float64Array, shares: RankShares): Float64Array {
  const assets = scores.reduce((total, score) => total + Number(!Number.isNaN(score)), 0);
  if (assets < assetsNeededFor(shares)) return new Float64Array(scores.length);
  const short = topWeights(
    scores.map((score) => -score),
    countOf(shares.short, assets),
  );
  return topWeights(scores, countOf(shares.long, assets)).map((weight, i) => weight - short[i]);
}
