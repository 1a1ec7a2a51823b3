// Which objects are nodes. Those of a type that operations allocate are; any other is one of a kind, and becomes globals.
import type { Span } from '../../syntax/span.js';
import { nodesOf, type Code, type Node, type Operand, type Slot } from '../lower/code.js';
import type { Address } from '../memory/constants.js';
import { Region, type Location } from '../memory/locations.js';
import { CProblem, unsupported } from '../problem.js';
import type { Heap } from '../setup/heap.js';
import { storedMembers } from '../types/layout.js';
import { describe, sameType, VOID, type Aggregate, type CType } from '../types/types.js';

export class NodeClasses {
  readonly regions: Region[] = [];
  /** Those that stand for a local which no other thread sees. */
  readonly unshared = new Map<Slot, Region>();

  /** The roots, such as `head`, that a pointer to a link may point to as well as to a node's `next`, each with that link. */
  readonly roots = new Map<Location, Location>();

  constructor(private readonly heap: Heap) {
    // A pool of linked objects that the set-up allocates one by one.
    const linked = [...heap.objects.keys()].filter(({ kind, root }) => kind === 'heap' && pointsToItself(root));
    for (const region of linked)
      if (
        !this.classOf(region.root) &&
        linked.some((other) => other !== region && sameType(other.root.type, region.root.type))
      )
        this.add(region.root.type, region.extent, region.span);
  }

  add(type: CType, extent: number, span: Span): Region {
    const known = this.regions.find((region) => sameType(region.root.type, type) && region.extent === extent);
    if (known) return known;
    const region = new Region('nodes', describe(type), type, span);
    region.extent = extent;
    this.regions.push(region);
    return region;
  }

  /**
   * Where this part of an object of the set-up lies in a class, if it is a node. It lies at the root, unless it is a
   * bare link, such as the head of a list whose other links are members of nodes: that is a node with nothing else.
   */
  classOf(location: Location): Location | undefined {
    const { region, type, parent, dimensions } = location;
    if (region.kind === 'nodes' || region.kind === 'local' || dimensions.length > 0) return undefined;
    if (this.roots.has(location)) return this.roots.get(location);
    if (type.kind !== 'aggregate' && (parent || region.kind !== 'heap')) return undefined;
    const whole = this.regions.find(
      ({ root, extent }) => sameType(root.type, type) && extent === (parent ? 0 : region.extent),
    );
    const links =
      whole || !pointsToItself(location)
        ? []
        : this.regions.flatMap(({ root }) => partsOf(root).filter((part) => sameType(part.type, type)));
    return whole?.root ?? (links.length === 1 ? links[0] : undefined);
  }

  /** If one pointer leads both to a root and to a link in a node, the root becomes the link of a node with nothing else. */
  unify(targets: readonly Location[]): void {
    const links = targets.filter(({ type, dimensions }) => type.kind === 'pointer' && dimensions.length === 0);
    const link = links.find(({ region, parent }) => parent && this.regions.includes(region));
    for (const root of links)
      if (link && ['static', 'heap'].includes(root.region.kind) && sameType(root.type, link.type))
        this.roots.set(root, link);
  }

  /** The node of the set-up that a location lies in. */
  nodeAround(location: Location): Location | undefined {
    return location.path.find((part) => this.classOf(part));
  }

  /** The same location in the class of its node, if it lies in one. */
  generalize({ location }: Pick<Address, 'location'>): Location {
    const node = this.nodeAround(location);
    return node ? follow(this.classOf(node)!, location.path.slice(node.path.length)) : location;
  }

  /** The nodes of a class that the set-up leaves. */
  instancesOf(region: Region): Location[] {
    const parts = [...this.heap.objects.keys()].flatMap(({ root }) => partsOf(root));
    return parts.filter((part) => this.classOf(part)?.region === region && this.nodeAround(part) === part);
  }

  /** A cell of a class, in a node of the set-up. A bare link may have no such cell. */
  cellIn(node: Location, cell: Location): Location | undefined {
    const at = cell.path.indexOf(this.classOf(node)!);
    return at < 0 ? undefined : follow(node, cell.path.slice(at + 1));
  }

  /** The class that each allocation makes a node of: that of the type which its result is first used as. */
  allocations({ entry }: Code, isShared: (slot: Slot) => boolean): Map<Node, Region | CProblem> {
    const nodes = nodesOf(entry);
    const found = new Map<Node, Region | CProblem>();
    for (const node of nodes) {
      const { action, span } = node;
      if (action.kind !== 'allocate') continue;
      const { slot } = action;
      if (slot && !isShared(slot) && !this.unshared.has(slot))
        this.unshared.set(slot, new Region('nodes', slot.name, slot.type, slot.span));
      found.set(
        node,
        slot ? (isShared(slot) ? this.add(slot.type, 0, span) : this.unshared.get(slot)!) : this.allocated(node, nodes),
      );
    }
    return found;
  }

  private allocated({ operands: [bytes], targets, span }: Node, nodes: readonly Node[]): Region | CProblem {
    const copies = new Set<Operand>(targets);
    const types: CType[] = [];
    for (const { action, operands, targets } of nodes) {
      if (!copies.has(operands[0]!)) continue;
      if (action.kind === 'move') copies.add(targets[0]!);
      if (action.kind === 'offset' && action.type) types.push(action.type);
    }
    // `posix_memalign` stores the pointer before anything casts it.
    const stored = nodes.find(({ action, operands }) => action.kind === 'store' && copies.has(operands[1]!))
      ?.operands[0];
    if (stored?.kind === 'address' && stored.location.type.kind === 'pointer') types.push(stored.location.type.to);
    const type = types.find(({ kind }) => kind !== 'void');
    if (!type) return unsupported('an allocation that is not used as one type', span);
    if (bytes?.kind !== 'integer') return unsupported('an allocation whose size varies from call to call', span);
    const probe = new Region('heap', '', VOID, span);
    if (probe.settle(type, Number(bytes.value))) return this.add(probe.root.type, probe.extent, span);
    return new CProblem(
      'type-mismatch',
      `these ${bytes.value} bytes are used as \`${describe(type)}\`, which needs more`,
      span,
    );
  }
}

const SELF_LINKED = new WeakMap<Aggregate, boolean>();

function pointsToItself(location: Location): boolean {
  const { type: whole } = location;
  if (whole.kind !== 'aggregate') return false;
  if (!SELF_LINKED.has(whole.aggregate))
    SELF_LINKED.set(
      whole.aggregate,
      location.cells.some(({ type }) => type.kind === 'pointer' && sameType(type.to, whole)),
    );
  return SELF_LINKED.get(whole.aggregate)!;
}

/** It and its members, and theirs, outside arrays. */
const partsOf = (location: Location): Location[] => [
  location,
  ...storedMembers(location.type).flatMap((member) => partsOf(location.child(member))),
];

const follow = (from: Location, steps: readonly Location[]): Location =>
  steps.reduce((at, { member }) => at.child(member), from);
