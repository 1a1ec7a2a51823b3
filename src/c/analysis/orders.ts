// Where C leaves the order of accesses open and another thread could tell, makes the code take every order.
import { MAX_INSTRUCTIONS } from '../limits.js';
import { nodesOf, reachable, type Code, type Node } from '../lower/code.js';
import type { Location } from '../memory/locations.js';
import { overLimit } from '../problem.js';

export interface Accesses {
  cellsOf(node: Node): Location[];
  isContended(node: Node): boolean;
  /** Makes a copy that the other two treat like the original. */
  copy(node: Node): Node;
}

const SYNCHRONIZING = ['lock', 'unlock', 'locked', 'wait', 'wake', 'signal', 'broadcast', 'destroy', 'free'];

const endsOperand = ({ action }: Node): boolean => action.kind === 'next' || action.kind === 'join';
const idle = (node: Node): void => void (node.action = { kind: 'skip' });

export function coverOrders({ entry }: Code, accesses: Accesses): void {
  // An inner `fork` comes later, so it is gone by the time that the outer one is looked at.
  for (const node of nodesOf(entry).reverse()) if (node.action.kind === 'fork') interleave(node, accesses);
  for (const node of nodesOf(entry).reverse())
    if (node.action.kind === 'store' && node.action.floating) float(node, accesses);
}

function interleave(fork: Node, accesses: Accesses): void {
  const operands: Node[][] = [];
  const marks = [fork];
  for (let mark: Node | undefined = fork; mark && mark.action.kind !== 'join';) {
    const nodes: Node[] = reachable(mark.next[0]!, (node) => (endsOperand(node) ? [] : node.next));
    operands.push(nodes);
    mark = nodes.find(endsOperand);
    if (mark) marks.push(mark);
  }
  const matters = sensitive(operands, accesses);
  const join = marks.find(({ action }) => action.kind === 'join');
  if (join && operands.filter((nodes) => nodes.some((node) => matters.has(node))).length > 1) {
    const stops = new Set(operands.flatMap((nodes) => stopsIn(nodes, matters, fork.calls.length)));
    fork.next = [
      product(
        operands.map((nodes) => nodes[0]!),
        stops,
        join,
        accesses,
      ),
    ];
  }
  marks.forEach(idle);
}

/** The accesses whose place among those of the other operands can change the outcome. */
function sensitive(operands: readonly (readonly Node[])[], { cellsOf, isContended }: Accesses): Set<Node> {
  const found = new Set<Node>();
  for (const nodes of operands) {
    const others = operands.filter((other) => other !== nodes).flat();
    // A store may publish a node, or let another thread free it.
    const synchronizes = others.some(
      (other) => SYNCHRONIZING.includes(other.action.kind) || (other.action.kind === 'store' && isContended(other)),
    );
    const touched = new Set(others.flatMap(cellsOf));
    const written = new Set(others.filter(({ action }) => action.kind === 'store').flatMap(cellsOf));
    for (const node of nodes) {
      const conflicts = (cell: Location): boolean =>
        (node.action.kind === 'store' ? touched : written).has(cell) || (synchronizes && cell.region.kind !== 'local');
      if (SYNCHRONIZING.includes(node.action.kind) || isContended(node) || cellsOf(node).some(conflicts))
        found.add(node);
    }
  }
  return found;
}

/** Where another operand may run first: before a sensitive access, or before the step or call that it lies in. */
function stopsIn(nodes: readonly Node[], matters: ReadonlySet<Node>, depth: number): Node[] {
  const inside = new Set<Node>();
  return nodes.filter((node) => {
    if (inside.has(node) || node.calls.length > depth) return false;
    const { kind } = node.action;
    const isInner =
      kind === 'begin' ? ({ action }: Node) => action.kind !== 'end' : ({ calls }: Node) => calls.length > depth;
    const unit = kind === 'begin' || kind === 'enter' ? reachable(node, ({ next }) => next.filter(isInner)) : [node];
    for (const part of unit) inside.add(part);
    return unit.some((part) => matters.has(part));
  });
}

/** The graph whose points are a point of each operand. One operand runs at a time, from one stop to the next. */
function product(starts: readonly Node[], stops: ReadonlySet<Node>, exit: Node, { copy }: Accesses): Node {
  const ids = new Map<Node, number>();
  const idOf = (node: Node): number => ids.get(node) ?? ids.set(node, ids.size).get(node)!;
  const made = new Map<string, Node>();
  const pending: (() => void)[] = [];
  const once = (key: string, node: () => Node, successors: () => Node[]): Node => {
    if (made.size > MAX_INSTRUCTIONS / 10)
      throw overLimit(
        'these operands can run in too many orders; split the expression',
        MAX_INSTRUCTIONS / 10,
        exit.span,
      );
    if (!made.has(key)) {
      made.set(key, node());
      pending.push(() => (made.get(key)!.next = successors()));
    }
    return made.get(key)!;
  };
  const run = (points: readonly Node[], index: number): Node =>
    once(
      `${index}:${points.map(idOf)}`,
      () => copy(points[index]!),
      () => points[index]!.next.map((next) => schedule(points.with(index, next))),
    );
  function schedule(points: readonly Node[]): Node {
    const running = points.findIndex((point) => !stops.has(point) && !endsOperand(point));
    const waiting = points.flatMap((point, index) => (stops.has(point) ? [index] : []));
    if (running >= 0 || waiting.length === 1) return run(points, running >= 0 ? running : waiting[0]!);
    if (waiting.length === 0) return exit;
    return once(
      `${points.map(idOf)}`,
      () => ({ ...exit, action: { kind: 'choose', spurious: false } }),
      () => waiting.map((index) => run(points, index)),
    );
  }
  const entry = schedule(starts);
  for (const link of pending) link();
  return entry;
}

/** Lets a store wait until after any of the accesses that follow it before the next sequence point. */
function float(store: Node, accesses: Accesses): void {
  if (!accesses.isContended(store)) return;
  const rest: Node[] = [];
  const isSequenced = ({ action, next }: Node): boolean =>
    next.length !== 1 || ['sequence', 'enter', 'loop', 'begin'].includes(action.kind);
  for (let node = store.next[0]!; !isSequenced(node); node = node.next[0]!) rest.push(node);
  const [cell] = accesses.cellsOf(store);
  const overtakes = (node: Node): boolean => accesses.isContended(node) && !accesses.cellsOf(node).includes(cell!);
  const blocker = rest.findIndex((node) => accesses.isContended(node) && !overtakes(node));
  const passed = rest.slice(0, blocker < 0 ? undefined : blocker);
  passed.length = passed.findLastIndex(overtakes) + 1;
  if (passed.length === 0) return;
  const storeThen = (next: Node[]): Node => Object.assign(accesses.copy(store), { next });
  const choice = (next: Node[]): Node => ({
    ...store,
    action: { kind: 'choose', spurious: false },
    operands: [],
    next,
  });
  let delayed = storeThen(passed.at(-1)!.next);
  for (const node of passed.toReversed()) {
    const overtaking = Object.assign(accesses.copy(node), { next: [delayed] });
    delayed = overtakes(node) ? choice([storeThen([node]), overtaking]) : overtaking;
  }
  Object.assign(store, { action: { kind: 'skip' }, operands: [], next: [delayed] });
}
