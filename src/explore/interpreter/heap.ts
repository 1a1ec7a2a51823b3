import type { Field, Struct, Type } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import type { Snapshot, SnapshotNode, Value } from './run.js';

/** An arbitrary value that nothing has read yet. The first read chooses it. */
export const UNREAD = NaN;

const isSame = Object.is;

export interface HeapNode extends SnapshotNode {
  /** 1 for the first node to be published, and so on; 0 while it is private. */
  readonly rank: number;
}

export interface Memory extends Snapshot {
  readonly nodes: readonly (HeapNode | undefined)[];
  /** How many nodes are published. */
  readonly published: number;
  /** How many were published when each field was last stubbed: those it changed, and may point to. */
  readonly stubbed: ReadonlyMap<Field, number>;
}

export function freshValue(type: Type): Value {
  return type.kind === 'bool' || type.kind === 'int' ? UNREAD : 0;
}

export function emptyMemory(program: Program): Memory {
  const globals = program.globals.map((global) => freshValue(global.type));
  return { globals, nodes: [undefined], published: 0, stubbed: new Map() };
}

/** Memory being changed. It copies on write, so saved memories share what they have in common. */
export class Heap {
  globals: readonly Value[];
  nodes: readonly (HeapNode | undefined)[];
  published: number;
  stubbed: ReadonlyMap<Field, number>;
  /** The memory that this equals, until something is written. */
  private saved: Memory | undefined;
  private ownsNodes = false;

  constructor(
    private readonly program: Program,
    memory: Memory,
  ) {
    ({ globals: this.globals, nodes: this.nodes, published: this.published, stubbed: this.stubbed } = memory);
    this.saved = memory;
  }

  load(memory: Memory): void {
    this.globals = memory.globals;
    this.nodes = memory.nodes;
    this.published = memory.published;
    this.stubbed = memory.stubbed;
    this.saved = memory;
    this.ownsNodes = false;
  }

  /** Gives the same object until memory changes. */
  save(): Memory {
    this.ownsNodes = false;
    return (this.saved ??= {
      globals: this.globals,
      nodes: this.nodes,
      published: this.published,
      stubbed: this.stubbed,
    });
  }

  allocate(struct: Struct, fields: readonly Value[]): Value {
    const pointer = this.nodes.length;
    this.replace(pointer, { struct, published: false, fields, rank: 0 });
    return pointer;
  }

  /** Node 0 stands for the globals, here and in `set`. */
  get(node: Value, index: number): Value {
    return (node === 0 ? this.globals : this.nodes[node]!.fields)[index]!;
  }

  set(node: Value, index: number, value: Value): void {
    if (isSame(this.get(node, index), value)) return;
    if (node === 0) {
      this.globals = this.globals.with(index, value);
      this.saved = undefined;
      return;
    }
    const { struct, published, fields, rank } = this.nodes[node]!;
    const changed = fields.slice();
    changed[index] = value;
    this.replace(node, { struct, published, fields: changed, rank });
  }

  /** Publishes all that a published node, or with 0 the globals, now leads to. */
  publishFrom(holder: Value): void {
    const holders = [holder];
    for (const node of holders) {
      for (const { type, index } of node === 0 ? this.program.globals : this.nodes[node]!.struct.fields) {
        if (type.kind !== 'pointer') continue;
        const pointer = this.get(node, index);
        const target = pointer ? this.nodes[pointer]! : undefined;
        if (!target || target.published) continue;
        this.replace(pointer, {
          struct: target.struct,
          published: true,
          fields: target.fields,
          rank: ++this.published,
        });
        holders.push(pointer);
      }
    }
  }

  /** The nodes of a struct among the first `count` to be published, newest first. */
  publishedNodes(struct: Struct, count = this.published): Value[] {
    const pointers: Value[] = [];
    for (let pointer = this.nodes.length - 1; pointer > 0; pointer--) {
      const node = this.nodes[pointer]!;
      if (node.published && node.rank <= count && node.struct === struct) pointers.push(pointer);
    }
    return pointers;
  }

  /** Leaves the field of every published node for its next reader to choose. */
  forget(field: Field): void {
    for (const node of this.publishedNodes(field.struct)) this.set(node, field.index, UNREAD);
    if (this.stubbed.get(field) === this.published) return;
    this.stubbed = new Map(this.stubbed).set(field, this.published);
    this.saved = undefined;
  }

  private replace(pointer: Value, node: HeapNode): void {
    if (!this.ownsNodes) this.nodes = this.nodes.slice();
    (this.nodes as (HeapNode | undefined)[])[pointer] = node;
    this.ownsNodes = true;
    this.saved = undefined;
  }
}
