// What a specification lets clients do, and what their arguments stand for.

import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Procedure } from '../../program/graph.js';
import type { Program, SequentialOperation, SetSpecification, UserSpecification } from '../../program/program.js';
import { conjunctsOf, someSubexpression, subexpressions, variablesOf } from '../../program/traversal.js';
import { formulaCompiler } from '../interpreter/formula.js';
import { literalsOf } from '../interpreter/parts.js';
import type { Value } from '../interpreter/run.js';
import { MAX, MIN } from '../interpreter/values.js';

export interface ParameterUsage {
  /** A `payload` is only put into a sequence, or into a map as a value. */
  readonly kind: 'bool' | 'key' | 'payload' | 'number';
  /** Whether the value meets what is required of this parameter alone. */
  readonly admits: (value: Value) => boolean;
}

export interface OperationUsage {
  readonly operation: Procedure;
  /** What it can do to the abstract state. One that `shrinks` a collection adds nothing to it. */
  readonly effect: 'grows' | 'shrinks' | 'reads' | 'changes' | 'maintenance';
  readonly parameters: readonly ParameterUsage[];
  readonly permits: (args: readonly Value[]) => boolean;
  /** The integers that its `requires` mentions. */
  readonly limits: readonly Value[];
  /** At most one call with this role runs at any time. */
  readonly role?: string;
  readonly awaits: boolean;
}

export interface Usage {
  readonly operations: ReadonlyMap<Procedure, OperationUsage>;
  /** Some argument is a key, so MIN and MAX are values to reckon with. */
  readonly keyed: boolean;
  /** The state includes a collection. */
  readonly collects: boolean;
  /** A prover reads meaning into the keys of samples, so they must be 1, 2, 3 and so on. */
  readonly needsPlainKeys: boolean;
  /** The integers that the specification mentions. */
  readonly literals: readonly Value[];
}

export function usageOf(program: Program): Usage {
  const { specification } = program;
  return specification.kind === 'set' ? setUsage(program, specification) : userUsage(program, specification);
}

const isKey = (value: Value) => value > MIN && value < MAX;

const SET_EFFECTS = { add: 'grows', remove: 'shrinks', contains: 'reads', maintenance: 'maintenance' } as const;

function setUsage({ operations }: Program, { roles }: SetSpecification): Usage {
  const usages = operations.map((operation): OperationUsage => ({
    operation,
    effect: SET_EFFECTS[roles.get(operation) ?? 'maintenance'],
    parameters: operation.parameters.map(() => ({ kind: 'key', admits: isKey })),
    permits: (args) => args.every(isKey),
    limits: [],
    awaits: false,
  }));
  return { operations: byOperation(usages), keyed: true, collects: true, needsPlainKeys: true, literals: [] };
}

function userUsage(program: Program, { state, operations }: UserSpecification): Usage {
  const usages = program.operations.map((operation) => operationUsage(program, operation, operations.get(operation)));
  const expressions = [
    ...state.map(({ initial }) => initial),
    ...[...operations.values()].flatMap(({ updates, results, requires, awaits }) =>
      [...updates.values(), ...results, requires ?? [], awaits ?? []].flat(),
    ),
  ];
  return {
    operations: byOperation(usages),
    keyed: usages.some(({ parameters }) => parameters.some(({ kind }) => kind === 'key')),
    collects: state.some(({ variable }) => variable.type.kind !== 'int' && variable.type.kind !== 'bool'),
    needsPlainKeys: false,
    literals: expressions.flatMap(literalsOf),
  };
}

function byOperation(usages: readonly OperationUsage[]): Usage['operations'] {
  return new Map(usages.map((usage) => [usage.operation, usage]));
}

function operationUsage(program: Program, operation: Procedure, meaning?: SequentialOperation): OperationUsage {
  const { requires, keys = [], role, awaits, updates = new Map<unknown, Expression>() } = meaning ?? {};
  const compiler = formulaCompiler(program, undefined);
  const testOf = (conditions: readonly Expression[], slots: readonly Variable[]) => {
    const formulas = conditions.map((condition) => compiler(condition, (variable) => slots.indexOf(variable)));
    return (values: readonly Value[]) =>
      formulas.every((holds) => holds({ snapshots: [], since: 0, time: 0, self: 0, values }) === 1);
  };
  const conditions = requires ? conjunctsOf(requires) : [];
  const stored = new Set([...updates.values()].flatMap(storedVariables));
  const parameters = operation.parameters.map((parameter): ParameterUsage => {
    const own = conditions.filter((condition) => [...variablesOf(condition)].every((name) => name === parameter));
    const holds = testOf(own, [parameter]);
    if (keys.includes(parameter)) return { kind: 'key', admits: (value) => isKey(value) && holds([value]) };
    const kind = parameter.type.kind === 'bool' ? 'bool' : stored.has(parameter) ? 'payload' : 'number';
    return { kind, admits: (value) => holds([value]) };
  });
  const holds = testOf(conditions, operation.parameters);
  return {
    operation,
    effect: meaning ? effectOf([...updates.values()]) : 'maintenance',
    parameters,
    permits: (args) => holds(args) && parameters.every(({ kind }, slot) => kind !== 'key' || isKey(args[slot]!)),
    limits: conditions.flatMap(literalsOf),
    role,
    awaits: awaits !== undefined,
  };
}

function effectOf(updates: readonly Expression[]): OperationUsage['effect'] {
  const uses = (methods: readonly string[]) =>
    updates.some((update) =>
      someSubexpression(update, (part) => part.kind === 'collection' && methods.includes(part.method)),
    );
  if (uses(['pushFront', 'pushBack', 'add', 'put'])) return 'grows';
  if (uses(['popFront', 'popBack', 'erase'])) return 'shrinks';
  return updates.length > 0 ? 'changes' : 'reads';
}

function storedVariables(expression: Expression): Variable[] {
  const stores = expression.kind === 'collection' && ['pushFront', 'pushBack', 'put'].includes(expression.method);
  const item = stores ? expression.args.at(-1) : undefined;
  return [
    ...(item?.kind === 'variable' ? [item.variable] : []),
    ...subexpressions(expression).flatMap(storedVariables),
  ];
}
