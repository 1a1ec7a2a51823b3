// The structs, fields and globals that the cells of C's memory become.
import { truth } from '../../program/builders.js';
import { BOOL, THREAD, type Field, type Global, type Struct, type Type } from '../../program/declarations.js';
import type { Analysis } from '../analysis/analyze.js';
import type { Holder } from '../analysis/shapes.js';
import { constantTerm } from '../analysis/numbers.js';
import { MAX_ELEMENTS } from '../limits.js';
import type { Location, Region } from '../memory/locations.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { overLimit } from '../problem.js';
import type { Heap } from '../setup/heap.js';
import { representNumber, representPointer, type Representation } from './words.js';

export interface StoredCell {
  readonly representation: Representation;
  /** One for each component. */
  readonly homes: readonly (Field | Global)[];
  /** Says that a pointer or lock is set, where that is not known beforehand. */
  readonly flag?: Field | Global;
}

const LOCK: Representation = {
  components: [{ suffix: '', type: THREAD }],
  decode: () => constantTerm(0n),
  encode: () => [{ kind: 'constant', name: 'UNLOCKED' }],
};

/** A pointer with one possible value takes no room, but its accesses can still fail or race. */
const withSomeComponent = (representation: Representation): Representation =>
  representation.components.length > 0
    ? representation
    : { ...representation, components: [{ suffix: '_nonnull', type: BOOL }], encode: () => [truth(true)] };

const identifier = (text: string): string => text.replace(/\W+/g, '_').replace(/^_+(?=.)|(?<=.)_+$/g, '');

function unique(name: string, taken: readonly { readonly name: string }[]): string {
  let candidate = name;
  for (let count = 2; taken.some((other) => other.name === candidate); count++) candidate = `${name}_${count}`;
  return candidate;
}

export const memberNames = (location: Location): string[] => location.path.flatMap(({ member }) => member?.name || []);

export class Storage {
  readonly structs = new Map<Region, Struct & { fields: Field[] }>();
  readonly globals: Global[] = [];
  readonly cells = new Map<Location, StoredCell>();
  /** The constant globals that point to nodes of the set-up. */
  readonly anchors = new Map<Location, Global>();

  constructor(
    private readonly analysis: Analysis,
    private readonly heap: Heap,
  ) {}

  represent(holder: Holder): Representation {
    const shape = this.analysis.shapes.of(holder);
    return shape.targets.length > 0
      ? representPointer(shape, (region) => this.structOf(region))
      : representNumber(shape.range, holder.type);
  }

  structOf(region: Region): Struct {
    if (!this.structs.has(region)) {
      const { type } = region.root;
      const span = type.kind === 'aggregate' && !isBuiltIn(type.aggregate.span) ? type.aggregate.span : region.span;
      const isLocal = [...this.analysis.classes.unshared.values()].includes(region);
      const name = unique(identifier(isLocal ? `${region.name}_array` : region.name), [...this.structs.values()]);
      this.structs.set(region, { name, fields: [], span, ...(isLocal && { local: true }) });
    }
    return this.structs.get(region)!;
  }

  cell(cell: Location): StoredCell {
    if (this.cells.has(cell)) return this.cells.get(cell)!;
    const { shapes, unset } = this.analysis;
    const representation = cell.type.kind === 'lock' ? LOCK : withSomeComponent(this.represent(cell));
    const name = this.nameOf(cell);
    const homes = representation.components.map(({ suffix, type }) => this.home(cell, name + suffix, type));
    const isChecked = unset.has(cell) && (cell.type.kind === 'lock' || shapes.isPointer(cell));
    const stored = { representation, homes, ...(isChecked && { flag: this.home(cell, `${name}_initialized`, BOOL) }) };
    this.cells.set(cell, stored);
    return stored;
  }

  /** The global by which operations know a node of the set-up. It is named after a cell that always points to it. */
  anchor(node: Location): Global {
    if (!this.anchors.has(node)) {
      const holder = this.holdersOf(node.region).find(
        ({ cell, value }) => value === node && !this.analysis.written.has(cell),
      );
      const type: Type = { kind: 'pointer', struct: this.structOf(this.analysis.classes.classOf(node)!.region) };
      const name = this.analysis.classes.roots.has(node)
        ? `before_${this.nameOf(node)}`
        : this.nameOf(holder?.cell ?? node);
      this.anchors.set(node, this.global(name, type, true));
    }
    return this.anchors.get(node)!;
  }

  private holdersOf(region: Region): { cell: Location; value: Location }[] {
    return [...this.heap.objects.values()].flatMap(({ written }) =>
      [...written.keys()].flatMap((cell) => {
        const value = cell.dimensions.length === 0 && this.heap.read(cell, []);
        const points = value && value.kind === 'address' && value.location.region === region && cell.region !== region;
        return points && !this.analysis.classes.nodeAround(cell) ? [{ cell, value: value.location }] : [];
      }),
    );
  }

  /** Members of the one instance go by their own names, unless those are taken. */
  nameOf(location: Location): string {
    const { region, dimensions } = location;
    const members = memberNames(location).join('_');
    if (region.kind === 'nodes') return members || (dimensions.length > 0 ? 'elements' : 'value');
    const holder = region.kind === 'heap' ? this.holdersOf(region)[0]?.cell : undefined;
    const owner = identifier(holder ? memberNames(holder).join('_') || holder.region.name : region.name) || 'object';
    const isPlain = region.root.type.kind !== 'array' && !this.globals.some(({ name }) => name === members);
    return members && isPlain ? members : members ? `${owner}_${members}` : owner;
  }

  private home(cell: Location, name: string, element: Type): Field | Global {
    const length = cell.dimensions.reduce((product, one) => product * one, 1);
    if (length > MAX_ELEMENTS) throw overLimit(`\`${name}\` has too many elements`, MAX_ELEMENTS, cell.region.span);
    const type: Type = cell.dimensions.length > 0 ? { kind: 'array', element, length } : element;
    if (cell.region.kind !== 'nodes') return this.global(name, type, false);
    const struct = this.structOf(cell.region) as Struct & { fields: Field[] };
    struct.fields.push({ name: unique(name, struct.fields), type, struct, index: struct.fields.length });
    return struct.fields.at(-1)!;
  }

  private global(name: string, type: Type, constant: boolean): Global {
    this.globals.push({ name: unique(name, this.globals), type, index: this.globals.length, constant });
    return this.globals.at(-1)!;
  }
}
