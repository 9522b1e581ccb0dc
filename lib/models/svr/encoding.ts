// From a point of the unit cube to the inputs and parameters of an SVR.
import type { SvmSettings } from '../../native/svm';

export type MachineType = SvmSettings['type'];
export type Ranges = Record<'C' | 'gamma' | 'nu' | 'epsilon', [number, number]>;

export interface MachineParameters {
  C: number;
  gamma: number;
  nu?: number;
  epsilon?: number;
}

export interface Encoding {
  /** For C and gamma, then for nu or epsilon unless the machine is a classifier. */
  valueBits: number[];
  standardise: boolean;
  parameters(values: Float64Array, inputs: number): MachineParameters;
}

const geometric = ([low, high]: [number, number], at: number): number =>
  low === high ? low : low ** (1 - at) * high ** at;

export function logEncoding(type: MachineType, ranges: Ranges): Encoding {
  const [leastNu, mostNu] = ranges.nu;
  return {
    valueBits: type === 'c' ? [0, 0] : [0, 0, 0],
    standardise: true,
    parameters: ([c, gamma, tube], inputs) => ({
      C: geometric(ranges.C, c),
      gamma: geometric(ranges.gamma, gamma) / inputs,
      ...(type === 'nu' && { nu: leastNu + tube * (mostNu - leastNu) }),
      ...(type === 'epsilon' && { epsilon: geometric(ranges.epsilon, tube) }),
    }),
  };
}

/** No SVR has a parameter of 0, so all bits off stand for the smallest step. */
const atLeastOneStep = (value: number): number => Math.max(value, 2 ** -10);

/** Ten whole and ten fractional bits for C and for gamma, and ten fractional bits for nu or epsilon. */
export function paperEncoding(type: MachineType): Encoding {
  return {
    valueBits: type === 'c' ? [20, 20] : [20, 20, 10],
    standardise: false,
    parameters: ([c, gamma, tube]) => ({
      C: atLeastOneStep(1024 * c),
      gamma: atLeastOneStep(1024 * gamma),
      ...(type !== 'c' && { [type]: atLeastOneStep(tube) }),
    }),
  };
}

/** An input is on from one half up. The largest coordinates win if that gives none, or more than `most`. */
export function switchedOn(switches: Float64Array, most = Infinity): Uint32Array {
  const on: number[] = [];
  for (let input = 0; input < switches.length; input++) if (switches[input] >= 0.5) on.push(input);
  if (on.length > 0 && on.length <= most) return Uint32Array.from(on);
  const ranked = [...switches.keys()].sort((a, b) => switches[b] - switches[a]);
  return Uint32Array.from(ranked.slice(0, on.length === 0 ? 1 : most)).sort();
}
