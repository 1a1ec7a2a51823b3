import type { StateVariable, Variable } from '../../program/declarations.js';
import type {
  ChainRule,
  CollectionCall,
  CollectionQuery,
  CollectionUpdate,
  Expression,
  Ghost,
} from '../../program/expression.js';
import { subexpressions, typeOf } from '../../program/traversal.js';
import type { FlowModel, KeyPredicate, Program } from '../../program/program.js';
import { type Collection, EMPTY, QUERIES, UPDATES } from './collections.js';
import { Flow, type FlowRules, type KeyPath } from './flow.js';
import { literalsOf } from './parts.js';
import type { Moment, Snapshot, StateValue, Value } from './run.js';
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

/** Reads memory in `snapshots[at]`; `now` is where `now(...)` returns to. */
type Term<Result = number> = (moment: Moment, at: number, now: number) => Result;

interface Scope {
  readonly program: Program;
  readonly variable: (variable: Variable) => Term;
  readonly flowOf?: (snapshot: Snapshot) => Flow;
}

/** `standInFor` may name another snapshot with the same flow, so that the two share their paths. */
export function formulaCompiler(
  program: Program,
  flowModel: FlowModel | undefined,
  standInFor = (snapshot: Snapshot) => snapshot,
): FormulaCompiler {
  const flowOf = flowModel && memoisedFlows(flowRules(program, flowModel), standInFor);
  const compiler = (expression: Expression, slotOf: (variable: Variable) => number): Formula => {
    const term = compile(expression, { program, flowOf, variable: (variable) => slot(slotOf(variable)) });
    return (moment) => term(moment, moment.time, moment.time);
  };
  const path = (snapshot: Snapshot, key: Value): KeyPath => {
    if (!flowOf) throw new Error('a key has no path without a flow model');
    return flowOf(snapshot).path(key);
  };
  const stateValue: FormulaCompiler['stateValue'] = (expression, slotOf) => {
    if (!['seq', 'set', 'map'].includes(typeOf(expression).kind)) return compiler(expression, slotOf);
    const term = compileCollection(expression, { program, flowOf, variable: (variable) => slot(slotOf(variable)) });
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
    const term = compile(formula, { program, variable: (variable) => slot(variable === node ? 0 : 1) });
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

function constant(value: number): Term {
  return () => value;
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

function stateVariable(variable: StateVariable, { program: { specification } }: Scope) {
  if (specification.kind !== 'user') throw new Error('only a spec block has variables');
  const index = specification.state.findIndex((entry) => entry.variable === variable);
  return { index, abstraction: specification.abstraction?.values.get(variable) };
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

function compileCollection(expression: Expression, scope: Scope): Term<Collection | undefined> {
  if (expression.kind === 'state') {
    const { index } = stateVariable(expression.variable, scope);
    return (moment) => moment.state?.[index] as Collection | undefined;
  }
  if (expression.kind === 'conditional') {
    const condition = compile(expression.condition, scope);
    const branches = [expression.whenFalse, expression.whenTrue].map((branch) => compileCollection(branch, scope));
    return (moment, at, now) => branches[condition(moment, at, now)]?.(moment, at, now);
  }
  if (expression.kind !== 'collection') throw new Error(`a ${expression.kind} is not a collection`);
  if (expression.method === 'empty') return () => EMPTY;
  return compileMethod(expression, UPDATES[expression.method as CollectionUpdate], undefined, scope);
}

function compileMethod<Result>(
  call: CollectionCall,
  method: (collection: Collection, first: Value, second: Value) => Result,
  noValue: Result,
  scope: Scope,
): Term<Result> {
  const receiver = compileCollection(call.collection, scope);
  const [first = constant(0), second = constant(0)] = call.args.map((argument) => compile(argument, scope));
  return (moment, at, now) => {
    const [collection, a, b] = [receiver(moment, at, now), first(moment, at, now), second(moment, at, now)];
    return !collection || isUndetermined(a + b) ? noValue : method(collection, a, b);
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

function compileGhost(ghost: Ghost, scope: Scope): Term {
  switch (ghost.kind) {
    case 'flows':
      return flowAtom(subexpressions(ghost), scope, (flow, key, node) => node && flow.reaches(key, node));
    case 'has-flow':
      return flowAtom(subexpressions(ghost), scope, (flow, node) => node && flow.someKeyReaches(node));
    case 'flow-range':
      return flowAtom(subexpressions(ghost), scope, (flow, low, high, node) => flow.rangeReaches(low, high, node));
    case 'depth':
      return flowAtom(subexpressions(ghost), scope, (flow, node) => flow.depth(node));
    case 'member':
      return flowAtom(subexpressions(ghost), scope, (flow, key) => flow.member(key));
    case 'published': {
      const node = compile(ghost.node, scope);
      return (moment, at, now) => {
        const pointer = node(moment, at, now);
        return isUndetermined(pointer) ? NaN : Number(isPublished(moment.snapshots[at]!, pointer));
      };
    }
    case 'past':
      return compilePast(ghost.body, scope);
    case 'now': {
      const operand = compile(ghost.operand, scope);
      return (moment, _at, now) => operand(moment, now, now);
    }
    case 'old': {
      const operand = compile(ghost.operand, scope);
      return (moment) => operand(moment, moment.since, moment.since);
    }
    case 'chain':
      return compileChain(ghost.rule, compile(ghost.from, scope), compile(ghost.to, scope), scope);
  }
}

function flowAtom(
  operands: readonly Expression[],
  scope: Scope,
  ask: (flow: Flow, a: Value, b: Value, c: Value) => number,
): Term {
  const { flowOf } = scope;
  if (!flowOf) return constant(NaN);
  const zero = constant(0);
  const [first = zero, second = zero, third = zero] = operands.map((operand) => compile(operand, scope));
  return (moment, at, now) => {
    const a = first(moment, at, now);
    const b = second(moment, at, now);
    const c = third(moment, at, now);
    return isUndetermined(a + b + c) ? NaN : ask(flowOf(moment.snapshots[at]!), a, b, c);
  };
}

function isPublished(snapshot: Snapshot, pointer: Value): boolean {
  return snapshot.nodes[pointer]?.published === true;
}

function compilePast(formula: Expression, scope: Scope): Term {
  const body = compile(formula, scope);
  const rigid = rigidPointers(formula).map((pointer) => compile(pointer, scope));
  return (moment, at) => {
    let answer = body(moment, at, at);
    if (answer === 1) return 1;
    const pointers = rigid.map((pointer) => pointer(moment, at, at));
    if (pointers.includes(NaN)) return NaN;
    for (let then = at - 1; then >= moment.since; then--) {
      const snapshot = moment.snapshots[then]!;
      // Publication is for good, so no earlier moment counts either.
      if (pointers.some((pointer) => pointer !== 0 && !isPublished(snapshot, pointer))) break;
      const held = body(moment, then, at);
      if (held === 1) return 1;
      if (held !== 0) answer = NaN;
    }
    return answer;
  };
}

function rigidPointers(expression: Expression): Expression[] {
  if (expression.kind !== 'variable' && expression.kind !== 'now')
    return subexpressions(expression).flatMap(rigidPointers);
  return typeOf(expression).kind === 'pointer' ? [expression] : [];
}

function compileChain(rule: ChainRule, from: Term, to: Term, scope: Scope): Term {
  let node = 0;
  const variable = (name: Variable): Term => (name === rule.node ? () => node : scope.variable(name));
  const frozen = compile(rule.frozen, { ...scope, variable });
  return (moment, at, now) => {
    const snapshot = moment.snapshots[at]!;
    const last = to(moment, at, now);
    node = from(moment, at, now);
    if (isUndetermined(node + last)) return NaN;
    if (!isPublished(snapshot, node)) return 0;
    for (let length = 0; node && length < snapshot.nodes.length; length++) {
      if (node === last) return 1;
      const extendable = frozen(moment, at, now);
      if (extendable !== 1) return extendable;
      node = snapshot.nodes[node]!.fields[rule.field.index]!;
    }
    return isUndetermined(node) ? NaN : 0;
  };
}
