// The two spaces in which the recipes search for an SVR's parameters.
import type { SvmSettings } from '../../native/svm';
import type { Space } from '../../search/space';

export type MachineType = SvmSettings['type'];
export type Ranges = Record<'C' | 'gamma' | 'nu' | 'epsilon', [number, number]>;

/** A classifier has neither nu nor epsilon, and another learner has parameters of its own. */
export interface MachineParameters {
  C?: number;
  gamma?: number;
  nu?: number;
  epsilon?: number;
}

export interface Encoding {
  space: Space<MachineParameters>;
  standardise: boolean;
  /** What a point of the space stands for, in a machine of that many inputs. */
  parameters(point: MachineParameters, inputs: number): MachineParameters;
}

export function logEncoding(type: MachineType, ranges: Ranges): Encoding {
  return {
    space: {
      C: { log: ranges.C },
      gamma: { log: ranges.gamma },
      ...(type === 'nu' && { nu: { real: ranges.nu } }),
      ...(type === 'epsilon' && { epsilon: { log: ranges.epsilon } }),
    },
    standardise: true,
    parameters: (point, inputs) => ({ ...point, gamma: (point.gamma ?? 1) / inputs }),
  };
}

/** No SVR has a parameter of 0, so all bits off stand for the smallest step. */
const atLeastOneStep = (value = 0): number => Math.max(value, 2 ** -10);

/** Ten whole and ten fractional bits for C and for gamma, and ten fractional bits for nu or epsilon. */
export function paperEncoding(type: MachineType): Encoding {
  const wide = { real: [0, 1024], bits: 20 } as const;
  return {
    space: { C: wide, gamma: wide, ...(type !== 'c' && { [type]: { real: [0, 1], bits: 10 } }) },
    standardise: false,
    parameters: (point) => ({
      C: atLeastOneStep(point.C),
      gamma: atLeastOneStep(point.gamma),
      ...(type !== 'c' && { [type]: atLeastOneStep(point[type]) }),
    }),
  };
}
