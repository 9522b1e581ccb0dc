declare module 'jstat' {
  export const normal: {
    cdf(x: number, mean: number, deviation: number): number;
    inv(p: number, mean: number, deviation: number): number;
  };
  export const studentt: { cdf(x: number, degrees: number): number; inv(p: number, degrees: number): number };
  export const chisquare: { cdf(x: number, degrees: number): number };
  export const centralF: { cdf(x: number, between: number, within: number): number };
}
