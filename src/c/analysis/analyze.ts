// Specialises the operations to what the set-up left, and finds out what the translation needs to know of them.
//
// It starts by taking every cell for one that no operation writes, and every local for one that stays in its call. Each
// round corrects that by what the code which is then reachable does, until a round finds nothing new.
import { MAX_COPIED } from '../limits.js';
import { nodesOf, type Code, type Node } from '../lower/code.js';
import { converted, moved, sameConstant, type Constant } from '../memory/constants.js';
import { cellAt, Region, type Location } from '../memory/locations.js';
import type { CProblem } from '../problem.js';
import type { LazyLinker } from '../setup/linker.js';
import { numeric, type IntegerType } from '../types/types.js';
import { propagateConstants, type FixedValue } from './constants.js';
import { contendedAccesses } from './contention.js';
import { mergeLifetimeSteps } from './lifetimes.js';
import { abstractHashes } from './hashes.js';
import { followAllocation, type Freshness } from './fresh.js';
import { Inliner, type Findings } from './inline.js';
import { NodeClasses } from './nodes.js';
import { coverOrders } from './orders.js';
import { learnCopy, settleBuffers } from './untyped.js';
import { Shapes, type Holder } from './shapes.js';

interface Round {
  readonly operations: readonly Code[];
  readonly classes: NodeClasses;
  readonly allocations: Map<Node, Region | CProblem>;
  readonly shapes: Shapes;
  /** The cells that some operation stores to. */
  readonly written: Set<Location>;
}

export interface Analysis extends Round {
  readonly fresh: Freshness;
  readonly contended: ReadonlySet<Node>;
  /** The cells that operations use, but for those that are only given a first value. */
  readonly accessed: ReadonlySet<Location>;
  /** The parts of nodes from which a pointer is led to the rest of its node, as by `container_of`. */
  readonly left: ReadonlySet<Location>;
  /** The registers and cells that may be read before they are set. */
  readonly unset: ReadonlySet<Holder>;
}

/** `keyType` is given if the first parameter of each operation is a key. */
export function analyze(sources: readonly Code[], linker: LazyLinker, keyType?: IntegerType): Analysis {
  const round = specialize(sources, linker, keyType);
  const { operations, allocations, shapes } = round;
  const graphs = operations.map(({ entry }) => nodesOf(entry));
  const fresh: Freshness = { accesses: new Set(), exposed: new Map() };
  for (const nodes of graphs)
    for (const node of nodes) {
      const region = allocations.get(node);
      if (region instanceof Region) followAllocation(node, region, nodes, shapes, fresh);
    }

  const unset = new Set<Holder>();
  for (const node of graphs.flat()) {
    const { action, operands, targets } = node;
    if (action.kind === 'undefined') unset.add(targets[0]!);
    if (action.kind === 'destroy') for (const cell of shapes.cellsOf(node)) unset.add(cell);
    if (action.kind === 'forget' && action.declared && operands[0]!.kind === 'address')
      operands[0]!.location.cells.forEach((cell) => unset.add(cell));
    for (const cell of fresh.exposed.get(node) ?? [])
      if (
        action.kind === 'allocate' &&
        (!action.zeroed || (cell.type.kind === 'lock' && cell.type.name === 'spinlock'))
      )
        unset.add(cell);
  }
  const uses = graphs.flat().filter((node) => node.action.kind !== 'store' || !fresh.accesses.has(node));
  const accessed = new Set(uses.flatMap((node) => shapes.cellsOf(node)));
  for (const cell of accessed)
    if (shapes.instancesOf(cell).some((instance) => linker.heap.valuesOf(instance).includes(undefined)))
      unset.add(cell);
  for (const holder of unset) shapes.loosen(holder);
  shapes.solve(graphs.flat());

  const contended = contendedAccesses(graphs, shapes, fresh.accesses);
  const copy = (node: Node): Node => {
    const twin = { ...node };
    for (const set of [contended, fresh.accesses]) if (set.has(node)) set.add(twin);
    if (allocations.has(node)) allocations.set(twin, allocations.get(node)!);
    if (fresh.exposed.has(node)) fresh.exposed.set(twin, fresh.exposed.get(node)!);
    return twin;
  };
  for (const code of operations)
    coverOrders(code, { cellsOf: (node) => shapes.cellsOf(node), isContended: (node) => contended.has(node), copy });
  const left = graphs.flat().flatMap((node) => {
    if (node.action.kind !== 'offset' && node.action.kind !== 'advance') return [];
    return shapes
      .of(node.operands[0]!)
      .targets.flatMap(({ path }) =>
        path.filter((part) => !shapes.step(path.at(-1)!, node)?.location.path.includes(part)),
      );
  });
  return { ...round, fresh, contended, accessed, left: new Set(left), unset };
}

function specialize(sources: readonly Code[], linker: LazyLinker, keyType?: IntegerType): Round {
  const { heap } = linker;
  const findings: Findings = { callees: new Map(), allocated: new Map(), copied: new Map() };
  const classes = new NodeClasses(heap);
  const written = new Set<Location>();
  const fixed: FixedValue = (address, type) => {
    const cell = !address.marks && type.kind !== 'lock' && moved(address, cellAt(address.location, type));
    if (!cell || written.has(cell.location) || classes.nodeAround(cell.location)) return undefined;
    const inBounds = cell.location.dimensions.every(
      (length, at) => cell.indices[at]! >= 0 && cell.indices[at]! < length,
    );
    const value = inBounds ? heap.read(cell.location, cell.indices) : undefined;
    return value && converted(value, numeric(type));
  };
  const progress = (): string =>
    [
      ...[
        classes.regions.length,
        classes.roots.size,
        heap.objects.size,
        linker.taken.size,
        [...findings.callees.values()].flat().length,
      ],
      ...[[...written].filter(({ region }) => region.kind !== 'nodes').length, ...findings.allocated.values()],
      ...[findings.copied.size, [...heap.objects.keys()].filter(({ untyped }) => untyped).length],
    ].join();

  for (;;) {
    const before = progress();
    const inliner = new Inliner(linker, findings);
    const operations = sources.map((source) => inliner.operation(source));
    for (const code of operations) propagateConstants(code, fixed);
    for (const code of operations) mergeLifetimeSteps(code);
    abstractHashes(operations);
    const allocations = new Map(
      operations.flatMap((code) => [...classes.allocations(code, (slot) => findings.allocated.get(slot) === 'shared')]),
    );
    const shapes = new Shapes(heap, classes, allocations, keyType);
    const nodes = operations.flatMap(({ entry }) => nodesOf(entry));
    shapes.start(nodes, () => {
      for (const { parameters } of operations)
        parameters.forEach((parameter, at) => shapes.admit(parameter, !!keyType && at === 0));
    });

    const allocate = ({ region }: Location, reason: 'shared' | 'indexed'): void => {
      const slot = inliner.slots.get(region) ?? [...classes.unshared].find(([, own]) => own === region)?.[0];
      if (slot && findings.allocated.get(slot) !== 'shared') findings.allocated.set(slot, reason);
    };
    for (const node of nodes) {
      const { action, operands } = node;
      const cells = shapes.cellsOf(node);
      if (action.kind === 'call') learnCallees(node, linker, findings);
      if (action.kind === 'copy') learnCopy(node, shapes, findings);
      if (cells.length > 1) classes.unify(cells);
      if (action.kind === 'store') for (const cell of cells) if (cell.region.kind !== 'local') written.add(cell);
      if (action.kind === 'store' && cells.some(({ region }) => region.kind !== 'local'))
        for (const target of shapes.of(operands[1]!).targets) allocate(target, 'shared');
      for (const cell of cells.filter(({ region }) => region.kind === 'local')) {
        const elements = cell.dimensions.reduce((product, length) => product * length, 1);
        const isIndexed = cell.dimensions.length > 0 && (operands[0]!.kind === 'register' || elements > MAX_COPIED);
        if (isIndexed || (action.kind !== 'load' && action.kind !== 'store')) allocate(cell, 'indexed');
      }
      if (action.kind === 'free')
        for (const { region } of shapes.of(operands[0]!).targets)
          if (region.kind === 'heap' && !region.untyped) classes.add(region.root.type, region.extent, region.span);
    }
    settleBuffers(nodes, shapes, heap, progress() === before);
    if (progress() === before) return { operations, classes, allocations, shapes, written };
  }
}

function learnCallees({ action, operands: [callee] }: Node, linker: LazyLinker, { callees }: Findings): void {
  const known = callees.get(action) ?? [];
  const candidates: Constant[] = callee!.kind === 'register' ? [...linker.taken.values()] : [callee!];
  callees.set(action, [
    ...known,
    ...candidates.filter((one) => linker.functionAt(one) && !known.some((other) => sameConstant(one, other))),
  ]);
}
