// Formulas about flow, publication and the past.

import type { Field, Variable } from '../../program/declarations.js';
import type { ChainRule, Expression, Ghost } from '../../program/expression.js';
import { subexpressions, typeOf } from '../../program/traversal.js';
import type { Flow } from './flow.js';
import type { Snapshot, Value } from './run.js';
import { constant, type Scope, type Term } from './term.js';
import { isUndetermined } from './values.js';

export function compileGhost(ghost: Ghost, scope: Scope): Term {
  switch (ghost.kind) {
    case 'flows':
      return flowAtom(subexpressions(ghost), scope, (flow, key, node) => node && flow.reaches(key, node), ghost.along);
    case 'has-flow':
      return flowAtom(subexpressions(ghost), scope, (flow, node) => node && flow.someKeyReaches(node), ghost.along);
    case 'flow-range':
      return flowAtom(
        subexpressions(ghost),
        scope,
        (flow, low, high, node) => flow.rangeReaches(low, high, node),
        ghost.along,
      );
    case 'depth':
      return flowAtom(subexpressions(ghost), scope, (flow, node) => flow.depth(node));
    case 'member':
      return flowAtom(subexpressions(ghost), scope, (flow, key) => flow.member(key), ghost.along);
    case 'published': {
      const node = scope.compile(ghost.node, scope);
      return (moment, at, now) => {
        const pointer = node(moment, at, now);
        return isUndetermined(pointer) ? NaN : Number(isPublished(moment.snapshots[at]!, pointer));
      };
    }
    case 'past':
      return compilePast(ghost.body, scope);
    case 'now': {
      const operand = scope.compile(ghost.operand, scope);
      return (moment, _at, now) => operand(moment, now, now);
    }
    case 'old': {
      const operand = scope.compile(ghost.operand, scope);
      return (moment) => operand(moment, moment.since, moment.since);
    }
    case 'chain':
      return compileChain(ghost.rule, scope.compile(ghost.from, scope), scope.compile(ghost.to, scope), scope);
  }
}

export function flowAtom(
  operands: readonly Expression[],
  scope: Scope,
  ask: (flow: Flow, a: Value, b: Value, c: Value) => number,
  along?: Field,
): Term {
  const { flowOf } = scope;
  if (!flowOf) return constant(NaN);
  const zero = constant(0);
  const [first = zero, second = zero, third = zero] = operands.map((operand) => scope.compile(operand, scope));
  return (moment, at, now) => {
    const a = first(moment, at, now);
    const b = second(moment, at, now);
    const c = third(moment, at, now);
    return isUndetermined(a + b + c) ? NaN : ask(flowOf(moment.snapshots[at]!, along), a, b, c);
  };
}

function isPublished(snapshot: Snapshot, pointer: Value): boolean {
  return snapshot.nodes[pointer]?.published === true;
}

function compilePast(formula: Expression, scope: Scope): Term {
  const body = scope.compile(formula, scope);
  const rigid = rigidPointers(formula).map((pointer) => scope.compile(pointer, scope));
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
  const frozen = scope.compile(rule.frozen, { ...scope, variable });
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
