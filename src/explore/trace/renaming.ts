// Plainer arguments for the calls of a trace. Whether they still show the fault is for the caller to try.

import type { ScenarioCall } from '../exhaustive/clients.js';
import type { Trace } from '../exhaustive/state.js';
import type { Value } from '../interpreter/run.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';
import type { ParameterUsage, Usage } from '../linearizability/usage.js';
import { callsOf } from './shrink.js';

type Rename = (value: Value, kind: ParameterUsage['kind']) => Value;

/** The keys and other integers that are passed, in ascending order. Payloads are not among them. */
export function numbersOf({ operations }: Usage, trace: Trace): Value[] {
  const numbers = callsOf(trace).flatMap(({ operation, args }) =>
    args.filter((_, slot) => isNumber(operations.get(operation)!.parameters[slot]!.kind)),
  );
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** Puts each number of `plain` for the one at its position in `used`. Undefined if that breaks a `requires`. */
export function withNumbers(
  usage: Usage,
  scenario: readonly ScenarioCall[],
  used: readonly Value[],
  plain: readonly Value[],
): ScenarioCall[] | undefined {
  const rename: Rename = (value, kind) => (isNumber(kind) ? plain[used.indexOf(value)]! : value);
  const renamed = new Map(scenario.map(({ invocation }) => [invocation, renamedCall(usage, invocation, rename)]));
  if (![...renamed.values()].every((call) => isPermitted(usage, call))) return undefined;
  return scenario.map(({ invocation, after }) => ({
    invocation: renamed.get(invocation)!,
    after: after.flatMap((earlier) => renamed.get(earlier) ?? []),
  }));
}

/** The same schedule with the payloads 1, 2, 3 and so on, in the order of the calls. Undefined likewise. */
export function withPayloadsInOrder(usage: Usage, trace: Trace): Trace | undefined {
  let stored = 0;
  const renamed = (call: Invocation) =>
    renamedCall(usage, call, (value, kind) => (kind === 'payload' ? ++stored : value));
  const moves = trace.moves.map((move) => ({ ...move, call: move.call && renamed(move.call) }));
  const entering = trace.entering && { ...trace.entering, call: renamed(trace.entering.call) };
  const result = { ...trace, moves, entering };
  return stored > 0 && callsOf(result).every((call) => isPermitted(usage, call)) ? result : undefined;
}

function isNumber(kind: ParameterUsage['kind']): boolean {
  return kind === 'key' || kind === 'number';
}

function renamedCall({ operations }: Usage, { operation, args }: Invocation, rename: Rename): Invocation {
  const { parameters } = operations.get(operation)!;
  return invocationOf(
    operation,
    args.map((value, slot) => rename(value, parameters[slot]!.kind)),
  );
}

function isPermitted({ operations }: Usage, { operation, args }: Invocation): boolean {
  return operations.get(operation)!.permits(args);
}
