import { readFileSync } from 'node:fs';
import { MAX, MIN, simulator } from '../../src/explore/random/simulate.js';
import { compiled } from '../program/listing.js';
import { CONSTANTS, globalValues, range } from './concrete.js';

export const fixture = (name, more = '') => compiled(readFileSync(`fixtures/verified/${name}.hind`, 'utf8') + more);

/** Seeded runs that report each thread's locals before each of its steps. */
export function runsOf(program, count) {
  const points = program.operations.flatMap((operation) => operation.points);
  const watch = new Set(points.filter(({ instruction }) => instruction.kind === 'begin'));
  const simulate = simulator(program);
  return range(1, count).map((seed) => simulate({ seed, threads: 3, operations: 12, keys: 3, watch }));
}

export const constantsOf = (program, snapshot) => ({ ...CONSTANTS, MIN, MAX, ...globalValues(program, snapshot) });

export const nodesOf = ({ nodes }, struct) => range(1, nodes.length - 1).filter((x) => nodes[x].struct === struct);
