import type { Type } from '../../program/declarations.js';
import { typeOf } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import { callText, resultText, type Scalar } from '../trace/counterexample.js';
import type { Value } from '../interpreter/run.js';
import type { AbstractState, Specification } from './specification.js';

export interface RecordedCall {
  readonly thread: number;
  readonly operation: Procedure;
  readonly args: readonly Value[];
  readonly results?: readonly Value[];
  readonly calledAt: number;
  readonly returnedAt?: number;
}

/** An order that the specification accepts up to a call with the wrong result. */
interface DeadEnd {
  readonly placed: readonly RecordedCall[];
  readonly state: AbstractState;
  readonly call: RecordedCall;
  /** The results that it may have; none if it must wait. */
  readonly expected: readonly (readonly Value[])[];
}

const MOST_DEAD_ENDS = 6;

/**
 * Tries every order of the calls that keeps those which do not overlap in sequence; a call that is still running may be
 * left out. Gives sentences that say why none fits, or undefined if one does.
 */
export function explainHistory(specification: Specification, calls: readonly RecordedCall[]): string[] | undefined {
  const deadEnds: DeadEnd[] = [];
  const tried = new Set<string>();
  const extend = (placed: readonly RecordedCall[], state: AbstractState): boolean => {
    const rest = calls.filter((call) => !placed.includes(call));
    if (rest.every((call) => !call.results)) return true;
    const key = `${rest.map((call) => call.calledAt).join()}|${state.key}`;
    if (tried.has(key)) return false;
    tried.add(key);
    return rest.some((call) => {
      if (rest.some((other) => precedes(other, call))) return false;
      const outcomes = specification.apply(state, call.operation, call.args);
      const fitting = outcomes.filter(({ results }) => !call.results || call.results.join() === results.join());
      if (call.results && fitting.length === 0)
        deadEnds.push({ placed, state, call, expected: outcomes.map(({ results }) => results) });
      return fitting.some((after) => extend([...placed, call], after.state));
    });
  };
  return extend([], specification.initial()) ? undefined : sentences(specification, calls, deadEnds);
}

export function scalarCall({ operation, args, results }: RecordedCall): {
  operation: string;
  args: Scalar[];
  results?: Scalar[];
} {
  const call = {
    operation: operation.name,
    args: args.map((value, slot) => scalar(value, operation.parameters[slot]!.type)),
  };
  return results ? { ...call, results: scalarResults(operation, results) } : call;
}

function scalarResults({ points }: Procedure, results: readonly Value[]): Scalar[] {
  const [returned = []] = points.flatMap(({ instruction }) =>
    instruction.kind === 'return' ? [instruction.values] : [],
  );
  return results.map((value, position) => scalar(value, typeOf(returned[position]!)));
}

function scalar(value: Value, type: Type): Scalar {
  return type.kind === 'bool' ? value === 1 : value;
}

function precedes(first: RecordedCall, second: RecordedCall): boolean {
  return first.returnedAt !== undefined && first.returnedAt < second.calledAt;
}

function sentences(
  specification: Specification,
  calls: readonly RecordedCall[],
  deadEnds: readonly DeadEnd[],
): string[] {
  const plain = (call: RecordedCall) => callText({ ...scalarCall(call), results: undefined });
  const name = (call: RecordedCall) => {
    const twins = calls.filter((other) => plain(other) === plain(call));
    return twins.length > 1 ? `${plain(call)} [${calls.indexOf(call) + 1}]` : plain(call);
  };
  const sentence = ({ placed, state, call, expected }: DeadEnd) => {
    const when = placed.length > 0 ? `After ${placed.map(name).join(', ')}` : 'At the start';
    const text = (results: readonly Value[]) => resultText(scalarResults(call.operation, results));
    const due = [...new Set(expected.map(text))].join(' or ');
    const demand = expected.length > 0 ? `return ${due}, not ${text(call.results!)}` : 'wait, and cannot return';
    return `${when}: ${specification.describe(state)}, so ${name(call)} must ${demand}.`;
  };
  const shown =
    deadEnds.length > MOST_DEAD_ENDS ? deadEnds.toSorted((a, b) => b.placed.length - a.placed.length) : deadEnds;
  const omitted = deadEnds.length - MOST_DEAD_ENDS;
  const rest = omitted === 1 ? 'One other order fails no later.' : `${omitted} other orders fail no later.`;
  return [...shown.slice(0, MOST_DEAD_ENDS).map(sentence), ...(omitted > 0 ? [rest] : [])];
}
