import type { System } from '../exhaustive/system.js';
import { ClaimAuditor } from '../interpreter/audit.js';
import type { FaultClass } from '../interpreter/fault.js';
import { RaceDetector } from './races.js';
import { StuckCheck } from './stuck.js';

/** Makes a system look for this class of fault and no other, beside the errors that it cannot miss. */
export function lookOnlyFor(system: System, wanted: FaultClass): void {
  system.machine.auditor = wanted === 'brokenInvariant' ? new ClaimAuditor(system.executable) : undefined;
  system.races = wanted === 'race' ? new RaceDetector(system.executable) : undefined;
  system.stuck = wanted === 'stuck' ? new StuckCheck(system, true) : undefined;
}
