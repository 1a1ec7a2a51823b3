import type { Field, Global, Struct, Type } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import { elementType } from '../../program/traversal.js';
import { Elements } from './elements.js';
import { type HashFunction, IDENTITY } from './hash-functions.js';
import type { Slots, Snapshot, SnapshotNode, Value } from './run.js';

/** An arbitrary value that nothing has read yet. The first read chooses it. */
export const UNREAD = NaN;

const isSame = Object.is;

/** A global or a field. */
export type Slot = Field | Global;

export interface Address {
  /** 0 stands for the globals. */
  readonly node: Value;
  readonly slot: Slot;
  /** The index, if the slot is an array. */
  readonly element: number | undefined;
}

export function isSameAddress(first: Address, second: Address): boolean {
  return first.node === second.node && first.slot === second.slot && first.element === second.element;
}

export interface HeapNode extends SnapshotNode {
  /** 1 for the first node to be published, and so on; 0 while it is private. */
  readonly rank: number;
  /** How many nodes had this address before. */
  readonly generation: number;
}

export interface Memory extends Snapshot {
  readonly nodes: readonly (HeapNode | undefined)[];
  readonly hash: HashFunction;
  /** How many nodes are published. */
  readonly published: number;
  /** How many were published when each field was last stubbed: those it changed, and may point to. */
  readonly stubbed: ReadonlyMap<Field, number>;
  /** The threads that wait on a condition variable, and have not been signalled. */
  readonly waiters: readonly (Address & { readonly thread: number })[];
}

const ZEROS = new Elements(() => 0);
const UNREADS = new Elements(() => UNREAD);

export function freshValue({ kind }: Type): Value {
  return kind === 'bool' || kind === 'int' ? UNREAD : 0;
}

function startsArbitrary({ type, ghost }: Slot): boolean {
  return !ghost && Number.isNaN(freshValue(elementType(type)));
}

/** The contents of a fresh node, or of the globals before `__init__`. */
export function freshSlots(
  slots: readonly Slot[],
  arbitrary: (type: Type) => Value = () => UNREAD,
  arbitraryElements: (element: Type) => Elements = () => UNREADS,
): Slots {
  let arrays: (Elements | undefined)[] | undefined;
  const fields = slots.map((slot) => {
    const { type, index } = slot;
    if (type.kind !== 'array') return startsArbitrary(slot) ? arbitrary(type) : 0;
    (arrays ??= [])[index] = startsArbitrary(slot) ? arbitraryElements(type.element) : ZEROS;
    return 0;
  });
  return { fields, arrays };
}

export function emptyMemory({ fields, arrays }: Slots, hash = IDENTITY): Memory {
  return { globals: fields, arrays, nodes: [undefined], hash, published: 0, stubbed: new Map(), waiters: [] };
}

/** Memory being changed. It copies on write, so saved memories share what they have in common. */
export class Heap {
  globals: readonly Value[] = [];
  arrays: Slots['arrays'] = undefined;
  nodes: readonly (HeapNode | undefined)[] = [];
  hash = IDENTITY;
  published = 0;
  stubbed: ReadonlyMap<Field, number> = new Map();
  waiters: Memory['waiters'] = [];
  /** The memory that this equals, until something is written. */
  private saved: Memory | undefined = undefined;
  private ownsNodes = false;

  constructor(private readonly program: Program) {}

  load(memory: Memory): void {
    this.globals = memory.globals;
    this.arrays = memory.arrays;
    this.nodes = memory.nodes;
    this.hash = memory.hash;
    this.published = memory.published;
    this.stubbed = memory.stubbed;
    this.waiters = memory.waiters;
    this.saved = memory;
    this.ownsNodes = false;
  }

  /** Gives the same object until memory changes. */
  save(): Memory {
    this.ownsNodes = false;
    return (this.saved ??= {
      globals: this.globals,
      arrays: this.arrays,
      nodes: this.nodes,
      hash: this.hash,
      published: this.published,
      stubbed: this.stubbed,
      waiters: this.waiters,
    });
  }

  /** At a new address, or at that of a freed node. */
  allocate(struct: Struct, { fields, arrays }: Slots, pointer = this.nodes.length): Value {
    const generation = pointer < this.nodes.length ? this.nodes[pointer]!.generation + 1 : 0;
    this.replace(pointer, { struct, published: false, freed: false, fields, arrays, rank: 0, generation });
    return pointer;
  }

  setWaiters(waiters: Memory['waiters']): void {
    this.waiters = waiters;
    this.saved = undefined;
  }

  free(pointer: Value): void {
    this.replace(pointer, { ...this.nodes[pointer]!, freed: true });
  }

  /** Node 0 stands for the globals, here and below. `element` is the index, if the slot is an array. */
  get(node: Value, slot: number, element?: number): Value {
    if (element !== undefined) return this.elements(node, slot).get(element);
    return (node === 0 ? this.globals : this.nodes[node]!.fields)[slot]!;
  }

  elements(node: Value, slot: number): Elements {
    return (node === 0 ? this : this.nodes[node]!).arrays![slot]!;
  }

  set(node: Value, slot: number, element: number | undefined, value: Value): void {
    if (isSame(this.get(node, slot, element), value)) return;
    if (element === undefined) this.store(node, slot, value, undefined);
    else this.setElements(node, slot, this.elements(node, slot).with(element, value));
  }

  /** Publishes all that a published node, or with 0 the globals, now leads to. Ghosts publish nothing. */
  publishFrom(holder: Value): void {
    const holders = [holder];
    const reach = (pointer: Value): void => {
      if (this.publishNode(pointer)) holders.push(pointer);
    };
    for (const node of holders) {
      for (const { type, index, ghost } of node === 0 ? this.program.globals : this.nodes[node]!.struct.fields) {
        if (ghost) continue;
        if (type.kind === 'pointer') reach(this.get(node, index));
        else if (type.kind === 'array' && type.element.kind === 'pointer') this.elements(node, index).forEach(reach);
      }
    }
  }

  /** False if there was nothing to publish. */
  publishNode(pointer: Value): boolean {
    const node = pointer ? this.nodes[pointer]! : undefined;
    if (!node || node.published) return false;
    const { struct, freed, fields, arrays, generation } = node;
    this.replace(pointer, { struct, published: true, freed, fields, arrays, rank: ++this.published, generation });
    return true;
  }

  /** The nodes of a struct among the first `count` to be published, newest first, unless they are freed. */
  publishedNodes(struct: Struct, count = this.published): Value[] {
    const pointers: Value[] = [];
    for (let pointer = this.nodes.length - 1; pointer > 0; pointer--) {
      const node = this.nodes[pointer]!;
      if (node.published && !node.freed && node.rank <= count && node.struct === struct) pointers.push(pointer);
    }
    return pointers;
  }

  freedNodes(struct: Struct): Value[] {
    return this.nodes.flatMap((node, pointer) => (node?.freed && node.struct === struct ? [pointer] : []));
  }

  /** Leaves the field of every published node for its next reader to choose. */
  forget(field: Field): void {
    for (const node of this.publishedNodes(field.struct)) {
      if (field.type.kind === 'array') this.setElements(node, field.index, UNREADS);
      else this.set(node, field.index, undefined, UNREAD);
    }
    if (this.stubbed.get(field) === this.published) return;
    this.stubbed = new Map(this.stubbed).set(field, this.published);
    this.saved = undefined;
  }

  private setElements(node: Value, slot: number, elements: Elements): void {
    this.store(node, slot, elements.digest, (node === 0 ? this : this.nodes[node]!).arrays!.with(slot, elements));
  }

  private store(node: Value, slot: number, value: Value, changedArrays: Slots['arrays']): void {
    if (node === 0) {
      this.globals = this.globals.with(slot, value);
      this.arrays = changedArrays ?? this.arrays;
      this.saved = undefined;
      return;
    }
    const before = this.nodes[node]!;
    const { struct, published, freed, rank, generation } = before;
    const fields = before.fields.slice();
    fields[slot] = value;
    this.replace(node, { struct, published, freed, fields, arrays: changedArrays ?? before.arrays, rank, generation });
  }

  private replace(pointer: Value, node: HeapNode): void {
    if (!this.ownsNodes) this.nodes = this.nodes.slice();
    (this.nodes as (HeapNode | undefined)[])[pointer] = node;
    this.ownsNodes = true;
    this.saved = undefined;
  }
}
