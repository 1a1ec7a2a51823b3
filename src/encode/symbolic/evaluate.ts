import * as t from '../../logic/term.js';
import type { Term } from '../../logic/term.js';
import type { Field, Variable } from '../../program/declarations.js';
import type { BinaryOperator, Expression, Ghost, Place } from '../../program/expression.js';
import { subexpressions } from '../../program/traversal.js';
import { locationOf, nodeOf } from '../../program/instructions.js';
import { type Cell, type Flow, flowAlong, flowSort, type Heap, isPublished, readCell } from './heap.js';
import { isAboutPublished, type Memory, memoryOf } from './memory.js';
import type { Scope } from '../scope.js';
import { inBounds, nodeSort } from '../horn/signature.js';
import { Unsupported } from '../unsupported.js';

/** A flow atom that some formula mentions, so that lemmas can be instantiated for it. */
export type FlowAtom = { readonly heap: Heap; readonly node: Term; readonly along?: Field } & (
  | { readonly kind: 'flows'; readonly key: Term }
  | { readonly kind: 'has-flow' }
  | { readonly kind: 'flow-range'; readonly low: Term; readonly high: Term }
);

/** The state in which a formula is read. */
export interface View {
  readonly heap: Heap;
  readonly self: Term;
  readonly values: ReadonlyMap<Variable, Term>;
  /** What `old` refers to. */
  readonly before?: Heap;
  /** What has held at some moment up to that of `history.heap`. */
  readonly history?: { readonly heap: Heap; held(memory: Memory, args: Term[]): Term };
  /** Collects the flow atoms. */
  readonly atoms?: FlowAtom[];
  /** As in ghost code, a read through NULL or out of bounds gives zero. */
  readonly isTotal?: boolean;
}

const OPERATORS: Record<BinaryOperator, (left: Term, right: Term) => Term> = {
  '&&': t.and,
  '||': t.or,
  '==>': t.implies,
  '==': t.equal,
  '!=': t.distinct,
  '<': t.less,
  '<=': (left, right) => t.not(t.less(right, left)),
  '>': (left, right) => t.less(right, left),
  '>=': (left, right) => t.not(t.less(left, right)),
  '+': t.plus,
  '-': t.minus,
  '*': t.times,
  '/': t.quotient,
  '%': t.remainder,
};

export type Leaf = Exclude<Expression, { kind: 'bool' | 'int' | 'unary' | 'binary' | 'conditional' }>;

/** Translates the literals and operators of an expression, and leaves the rest to `leaf`. */
export function translate(expression: Expression, leaf: (part: Leaf) => Term): Term {
  const of = (part: Expression): Term => translate(part, leaf);
  switch (expression.kind) {
    case 'bool':
      return t.bool(expression.value);
    case 'int':
      return t.int(expression.value);
    case 'unary':
      return expression.operator === '!' ? t.not(of(expression.operand)) : t.minus(t.int(0), of(expression.operand));
    case 'binary':
      return OPERATORS[expression.operator](of(expression.left), of(expression.right));
    case 'conditional':
      return t.ite(of(expression.condition), of(expression.whenTrue), of(expression.whenFalse));
    default:
      return leaf(expression);
  }
}

export function evaluate(scope: Scope, expression: Expression, view: View): Term {
  const { signature, abstraction, ignored } = scope;
  return translate(expression, (leaf) => {
    switch (leaf.kind) {
      case 'null':
        return signature.nil(nodeSort(leaf.struct));
      case 'constant':
        return leaf.name === 'SELF' ? view.self : signature[leaf.name];
      case 'variable': {
        const value = view.values.get(leaf.variable);
        if (!value) throw new Error(`${leaf.variable.name} has no value here`);
        return value;
      }
      case 'global':
      case 'field':
      case 'element': {
        const cell = cellOf(scope, leaf, view);
        if (ignored.has(cell.location)) throw new Error(`a formula reads ${cell.location.name}, which is ignored`);
        const value = readCell(view.heap, cell);
        return view.isTotal ? t.ite(exists(scope, cell), value, signature.zero(value.sort)) : value;
      }
      case 'hash':
        return signature.hash(evaluate(scope, leaf.operand, view));
      case 'collection':
        if (leaf.collection.kind === 'state' && leaf.collection.variable === abstraction.keyed?.collection) {
          if (leaf.method === 'min') return flowOf(view.heap).least();
          if (leaf.method === 'get') return flowOf(view.heap).value(evaluate(scope, leaf.args[0]!, view));
        }
        throw new Unsupported(`the prover cannot represent this use of ${leaf.method}()`);
      case 'state': {
        const value = abstraction.values.get(leaf.variable);
        if (!value) throw new Unsupported(`no @abstraction defines ${leaf.variable.name}`);
        return evaluate(scope, value, view);
      }
      default:
        return evaluateGhost(scope, leaf, view);
    }
  });
}

export function cellOf(scope: Scope, place: Place, view: View): Cell {
  const node = nodeOf(place);
  return {
    location: locationOf(place),
    node: node && evaluate(scope, node, view),
    index: place.kind === 'element' ? evaluate(scope, place.index, view) : undefined,
  };
}

/** That the cell is not in NULL, nor out of bounds. */
export const exists = ({ signature }: Scope, { location, node, index }: Cell): Term =>
  t.and(node ? t.not(signature.isNil(node)) : t.TRUE, index ? inBounds(location, index) : t.TRUE);

function flowOf(heap: Heap, along?: Field): Flow {
  const flow = flowAlong(heap, along);
  if (!flow) throw new Unsupported('a flow atom here has no flow to refer to');
  return flow;
}

function evaluateGhost(scope: Scope, ghost: Ghost, view: View): Term {
  const { heap } = view;
  const of = (part: Expression): Term => evaluate(scope, part, view);
  switch (ghost.kind) {
    case 'flows':
    case 'has-flow':
    case 'flow-range':
      return evaluateFlowAtom(scope, ghost, view);
    case 'member':
      return flowOf(heap, ghost.along).member(of(ghost.key));
    case 'depth':
      return flowOf(heap).depth(of(ghost.node));
    case 'published':
      return isPublished(heap, of(ghost.node));
    case 'chain':
      return heap.chain!(of(ghost.from), of(ghost.to));
    case 'now':
      return of(ghost.operand);
    case 'old':
      return evaluate(scope, ghost.operand, { ...view, heap: view.before! });
    case 'past': {
      const { history } = view;
      if (!history) throw new Unsupported('past(...) has a meaning only inside an operation');
      const memory = memoryOf(ghost.body);
      const held = history.held(memory, memory.args.map(of));
      if (history.heap === heap && isAboutPublished(memory)) return held;
      return t.or(held, t.and(isDefined(scope, ghost.body, view), of(ghost.body)));
    }
  }
}

function evaluateFlowAtom(scope: Scope, atom: Ghost & { kind: FlowAtom['kind'] }, view: View): Term {
  const { heap } = view;
  const { signature, plan } = scope;
  const { along } = atom;
  const flow = flowOf(heap, along);
  const of = (part: Expression): Term => evaluate(scope, part, view);
  const node = of(atom.node);
  if (node.sort !== flowSort(scope)) throw new Unsupported('flow reaches only the nodes of one struct');
  const isRoot = node === of(plan.flowModel!.root);
  if (atom.kind === 'has-flow') {
    view.atoms?.push({ kind: 'has-flow', heap, along, node });
    return flow.nonEmpty(node);
  }
  const [low, high] = atom.kind === 'flows' ? [of(atom.key), of(atom.key)] : [of(atom.low), of(atom.high)];
  if (low === high) {
    view.atoms?.push({ kind: 'flows', heap, along, node, key: low });
    return flow.reaches(node, low);
  }
  if (isRoot && !along && low === signature.MIN && high === signature.MAX) return t.not(signature.isNil(node));
  view.atoms?.push({ kind: 'flow-range', heap, along, node, low, high });
  return flow.covers(node, low, high);
}

/** That reading the expression from left to right, with short-circuits, goes through no NULL and stays in bounds. */
export function isDefined(scope: Scope, expression: Expression, view: View): Term {
  const defined = (part: Expression): Term => isDefined(scope, part, view);
  const of = (part: Expression): Term => evaluate(scope, part, view);
  if (expression.kind === 'past') return t.and(...memoryOf(expression.body).args.map(defined));
  if (expression.kind === 'field')
    return t.and(defined(expression.node), t.not(scope.signature.isNil(of(expression.node))));
  if (expression.kind === 'element')
    return t.and(...subexpressions(expression).map(defined), inBounds(locationOf(expression), of(expression.index)));
  if (expression.kind === 'conditional') {
    const { condition, whenTrue, whenFalse } = expression;
    return t.and(defined(condition), t.ite(of(condition), defined(whenTrue), defined(whenFalse)));
  }
  if (expression.kind === 'binary' && ['&&', '||', '==>'].includes(expression.operator)) {
    const { left, right, operator } = expression;
    return t.and(defined(left), t.implies(operator === '||' ? t.not(of(left)) : of(left), defined(right)));
  }
  return t.and(...subexpressions(expression).map(defined));
}
