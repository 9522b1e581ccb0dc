// From a point of the unit cube to the inputs and parameters of an SVR.
import { interval, options, positive, share } from '../../core/schema';

export interface SvrCandidate {
  features: Uint32Array;
  C: number;
  gamma: number;
  nu: number;
}

export interface Encoding {
  /** For C, gamma and nu. */
  valueBits: number[];
  standardise: boolean;
  parameters(values: Float64Array, inputs: number): Omit<SvrCandidate, 'features'>;
}

export const rangesSchema = options({
  C: interval(positive).default([2 ** -5, 2 ** 5]),
  /** Divided by the number of inputs. */
  gamma: interval(positive).default([2 ** -6, 2 ** 4]),
  nu: interval(share).default([0.05, 0.95]),
});

type Ranges = Record<'C' | 'gamma' | 'nu', [number, number]>;

const geometric = ([low, high]: [number, number], at: number): number => low ** (1 - at) * high ** at;

export function logEncoding(ranges: Ranges): Encoding {
  const [leastNu, mostNu] = ranges.nu;
  return {
    valueBits: [0, 0, 0],
    standardise: true,
    parameters: ([c, gamma, nu], inputs) => ({
      C: geometric(ranges.C, c),
      gamma: geometric(ranges.gamma, gamma) / inputs,
      nu: leastNu + nu * (mostNu - leastNu),
    }),
  };
}

/** No SVR has a parameter of 0, so all bits off stand for the smallest step. */
const atLeastOneStep = (value: number): number => Math.max(value, 2 ** -10);

/** Ten whole and ten fractional bits for C and for gamma, and ten fractional bits for nu. */
export const paperEncoding: Encoding = {
  valueBits: [20, 20, 10],
  standardise: false,
  parameters: ([c, gamma, nu]) => ({
    C: atLeastOneStep(1024 * c),
    gamma: atLeastOneStep(1024 * gamma),
    nu: atLeastOneStep(nu),
  }),
};

/** The first `switches` coordinates turn inputs on or off. */
export function decode(point: Float64Array, switches: number, encoding: Encoding): SvrCandidate {
  const features: number[] = [];
  for (let input = 0; input < switches; input++) if (point[input] === 1) features.push(input);
  return { features: Uint32Array.from(features), ...encoding.parameters(point.subarray(switches), features.length) };
}
