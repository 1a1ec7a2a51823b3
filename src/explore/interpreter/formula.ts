import type { Field, Variable } from '../../program/declarations.js';
import type { CollectionQuery, Expression } from '../../program/expression.js';
import { subexpressions, typeOf } from '../../program/traversal.js';
import type { FlowModel, KeyPredicate, Program } from '../../program/program.js';
import { QUERIES } from './collections.js';
import { Flow, type FlowRules, type KeyPath } from './flow.js';
import { compileGhost, flowAtom } from './ghost-atoms.js';
import { literalsOf } from './parts.js';
import type { Moment, Snapshot, StateValue, Value } from './run.js';
import { compileCollection, compileMethod, stateVariable } from './state-terms.js';
import { constant, type Scope, type Term } from './term.js';
import { CONSTANTS, exact, isUndetermined, OPERATORS } from './values.js';

export type { KeyPath } from './flow.js';

/** Gives NaN where there is no value: a read through NULL or out of bounds, or a flow atom with no flow model. */
export type Formula = (moment: Moment) => number;

export interface FormulaCompiler {
  (expression: Expression, slotOf: (variable: Variable) => number): Formula;
  /** The same for an expression that may be a collection, which is undefined where it has no value. */
  readonly stateValue: (
    expression: Expression,
    slotOf: (variable: Variable) => number,
  ) => (moment: Moment) => StateValue | undefined;
  /** The key's path under the flow model, which must be there. Shares its memo with the formulas. */
  readonly path: (snapshot: Snapshot, key: Value) => KeyPath;
}

/** `standInFor` may name another snapshot with the same flow, so that the two share their paths. */
export function formulaCompiler(
  program: Program,
  flowModel: FlowModel | undefined,
  standInFor = (snapshot: Snapshot) => snapshot,
): FormulaCompiler {
  const flowsOf = (model: FlowModel) => memoisedFlows(flowRules(program, model), standInFor);
  const bottom = flowModel && flowsOf(flowModel);
  const levels = new Map(flowModel?.levels?.map((level) => [level.outflow[0]!.field, flowsOf(level)]));
  const flowOf = bottom && ((snapshot: Snapshot, along?: Field) => (along ? levels.get(along)! : bottom)(snapshot));
  const compiler = (expression: Expression, slotOf: (variable: Variable) => number): Formula => {
    const term = compile(expression, { compile, program, flowOf, variable: (variable) => slot(slotOf(variable)) });
    return (moment) => term(moment, moment.time, moment.time);
  };
  const path = (snapshot: Snapshot, key: Value): KeyPath => {
    if (!flowOf) throw new Error('a key has no path without a flow model');
    return flowOf(snapshot).path(key);
  };
  const stateValue: FormulaCompiler['stateValue'] = (expression, slotOf) => {
    if (!['seq', 'set', 'map'].includes(typeOf(expression).kind)) return compiler(expression, slotOf);
    const term = compileCollection(expression, {
      compile,
      program,
      flowOf,
      variable: (variable) => slot(slotOf(variable)),
    });
    return (moment) => term(moment, moment.time, moment.time);
  };
  return Object.assign(compiler, { path, stateValue });
}

/** The flow model, if the user wrote all of it. */
export function writtenFlowModel({ specification }: Program): FlowModel | undefined {
  if (specification.kind !== 'set') return undefined;
  const { root, outflow, contains } = specification.written;
  return root && outflow && contains && { root, outflow, contains };
}

function slot(index: number): Term {
  return (moment) => moment.values[index]!;
}

function memoisedFlows(rules: FlowRules, standInFor: (snapshot: Snapshot) => Snapshot): (snapshot: Snapshot) => Flow {
  const flows = new WeakMap<Snapshot, Flow>();
  let last: Snapshot | undefined;
  let flow: Flow | undefined;
  return (snapshot) => {
    if (snapshot === last) return flow!;
    const standIn = standInFor((last = snapshot));
    flow = flows.get(standIn);
    if (!flow) flows.set(standIn, (flow = new Flow(rules, standIn)));
    return flow;
  };
}

function flowRules(program: Program, model: FlowModel): FlowRules {
  const evaluator = (formula: Expression, node?: Variable) => {
    const term = compile(formula, { compile, program, variable: (variable) => slot(variable === node ? 0 : 1) });
    const moment = { snapshots: [] as Snapshot[], since: 0, time: 0, self: 0, values: [0, 0] };
    return (snapshot: Snapshot, pointer = 0, key = 0) => {
      moment.snapshots[0] = snapshot;
      moment.values[0] = pointer;
      moment.values[1] = key;
      return term(moment, 0, 0);
    };
  };
  const test = (predicate: KeyPredicate) => evaluator(predicate.formula, predicate.node);
  return {
    root: evaluator(model.root),
    outflow: model.outflow.map(({ field, holds }) => ({ field: field.index, holds: test(holds) })),
    contains: test(model.contains),
    value: model.value && test(model.value),
    literals: model.outflow.flatMap(({ holds }) => literalsOf(holds.formula)),
  };
}

function compile(expression: Expression, scope: Scope): Term {
  switch (expression.kind) {
    case 'bool':
    case 'int':
      return constant(exact(Number(expression.value)));
    case 'null':
      return constant(0);
    case 'constant':
      return expression.name === 'SELF' ? (moment) => moment.self : constant(CONSTANTS[expression.name]);
    case 'variable':
      return scope.variable(expression.variable);
    case 'state': {
      const { index, abstraction } = stateVariable(expression.variable, scope);
      const inHeap = abstraction ? compile(abstraction, scope) : constant(NaN);
      return (moment, at, now) => (moment.state ? (moment.state[index] as Value) : inHeap(moment, at, now));
    }
    case 'element':
      return compileElement(expression, scope);
    case 'hash': {
      const operand = compile(expression.operand, scope);
      return (moment, at, now) => {
        const key = operand(moment, at, now);
        return isUndetermined(key) ? NaN : (moment.snapshots[at]?.hash?.(key) ?? NaN);
      };
    }
    case 'collection':
      if (scope.flowOf && expression.method === 'min') return flowAtom([], scope, (flow) => flow.least());
      if (scope.flowOf && expression.method === 'get')
        return flowAtom(expression.args, scope, (flow, key) => flow.value(key));
      return compileMethod(expression, QUERIES[expression.method as CollectionQuery], NaN, scope);
    case 'global': {
      const { index } = expression.global;
      return (moment, at) => moment.snapshots[at]!.globals[index]!;
    }
    case 'field': {
      const node = compile(expression.node, scope);
      const { index } = expression.field;
      return (moment, at, now) => moment.snapshots[at]!.nodes[node(moment, at, now) || 0]?.fields[index] ?? NaN;
    }
    case 'unary': {
      const operand = compile(expression.operand, scope);
      const from = expression.operator === '!' ? 1 : 0;
      return (moment, at, now) => from - operand(moment, at, now);
    }
    case 'binary':
      return compileBinary(expression, scope);
    case 'conditional': {
      const [condition, whenTrue, whenFalse] = subexpressions(expression).map((operand) => compile(operand, scope));
      return (moment, at, now) => {
        const holds = condition!(moment, at, now);
        return isUndetermined(holds) ? NaN : (holds ? whenTrue! : whenFalse!)(moment, at, now);
      };
    }
    default:
      return compileGhost(expression, scope);
  }
}

function compileElement({ array, index }: Expression & { kind: 'element' }, scope: Scope): Term {
  const position = compile(index, scope);
  const node = array.kind === 'field' ? compile(array.node, scope) : undefined;
  const { type, index: slot } = array.kind === 'field' ? array.field : array.global;
  const length = type.kind === 'array' ? type.length : undefined;
  return (moment, at, now) => {
    const element = position(moment, at, now);
    if (length === undefined ? isUndetermined(element) : !(element >= 0 && element < length)) return NaN;
    const snapshot = moment.snapshots[at]!;
    return (node ? snapshot.nodes[node(moment, at, now) || 0] : snapshot)?.arrays?.[slot]?.get(element) ?? NaN;
  };
}

function compileBinary(expression: Expression & { kind: 'binary' }, scope: Scope): Term {
  const { operator } = expression;
  const left = compile(expression.left, scope);
  const right = compile(expression.right, scope);
  if (operator === '&&' || operator === '||' || operator === '==>') {
    const decisiveLeft = operator === '||' ? 1 : 0;
    const decided = operator === '&&' ? 0 : 1;
    return (moment, at, now) => {
      const first = left(moment, at, now);
      if (first === decisiveLeft) return decided;
      const second = right(moment, at, now);
      return second === decided || !isUndetermined(first) ? second : NaN;
    };
  }
  const apply = OPERATORS[operator];
  return (moment, at, now) => {
    const first = left(moment, at, now);
    const second = right(moment, at, now);
    return isUndetermined(first + second) ? NaN : apply(first, second);
  };
}
