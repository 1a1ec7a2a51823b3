import { choice, MAX, MIN, pointee, same, useGlobal } from '../../program/builders.js';
import * as concrete from '../../explore/random/simulate.js';
import type { Field } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Program } from '../../program/program.js';
import type { Trace } from '../samples/traces.js';

/** What a node's key field counts as, given that field. */
export type KeyReading = (key: Expression) => Expression;

export const asWritten: KeyReading = (key) => key;

/**
 * Code that knows its sentinels by address need not give them keys. Then the root counts as one end of the range of keys,
 * and the other sentinels as the opposite end.
 */
export function keyReadings(
  { globals }: Program,
  root: Expression,
  field: Field,
  traces: readonly Trace[],
): KeyReading[] {
  const starts = traces.flatMap(({ snapshots }) => snapshots.slice(0, 1));
  const isEnd = (key?: number): boolean => key === undefined || key === concrete.MIN || key === concrete.MAX;
  const keyless = globals
    .filter((global) => global.constant && pointee(useGlobal(global)) === field.struct)
    .filter(({ index }) => !starts.every((start) => isEnd(start.nodes[start.globals[index]!]?.fields[field.index])));
  const reading =
    (first: Expression, last: Expression): KeyReading =>
    (key) =>
      key.kind !== 'field' || key.field !== field
        ? key
        : keyless.reduceRight<Expression>((otherwise, global) => {
            const end = root.kind === 'global' && root.global === global ? first : last;
            return choice(same(key.node, useGlobal(global)), end, otherwise);
          }, key);
  return keyless.length === 0 ? [asWritten] : [reading(MIN, MAX), reading(MAX, MIN), asWritten];
}
