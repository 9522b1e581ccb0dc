// The meanings of columns that several tables have.
export const MEANINGS = {
  rmse: 'The root of the mean squared error, in the units of the forecasts. Lower is better.',
  mae: 'The mean absolute error, in the units of the forecasts. Lower is better.',
  overZero: 'The RMSE over that of forecasting no change. Below 1 is better than that forecast.',
  hits: 'The share of directions called right. With a trend or a season a naive forecast gets most of them too, so compare the rows.',
  annualReturn: 'The mean return after costs, per year and not compounded.',
  annualCost: 'What costs took from the return, per year.',
  informationRatio: 'The information ratio: the yearly return over the yearly volatility. Higher is better.',
  drawdown: 'The largest fall of wealth from a peak.',
  aim: 'The share of outcomes that the intervals were meant to hold.',
};
