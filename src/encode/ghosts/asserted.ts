import type { Abstraction } from '../contracts/abstraction.js';
import type { Contract } from '../contracts/contract.js';

const NO_DEMANDS: Contract = {
  ghosts: new Map(),
  updates: new Map(),
  step: [],
  universals: [],
  resultTypes: [],
  returning: () => [],
};

/** For a program whose specification has become assertions, which leaves its contracts nothing to demand. */
export const ASSERTED: Abstraction = {
  contractOf: () => NO_DEMANDS,
  initially: { universals: [], demands: [] },
  values: new Map(),
  formulas: [],
  stepsLookBack: false,
};
