import { liveVariables } from '../../program/analysis/liveness.js';
import type { Variable } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import type { Memory, Slot } from '../interpreter/heap.js';
import type { Slots, Value } from '../interpreter/run.js';
import type { Binding, HeapView } from './counterexample.js';
import type { Recording, Row } from './recorder.js';
import type { ValueNames } from './value-names.js';

/** Of anything larger, only what the execution touches is shown. */
const LARGEST = { array: 8, heap: 32 };

/** Memory and locals as a reader sees them: no ghosts, an element for each line, and local arrays among the locals. */
export class MemoryViews {
  private readonly liveness = new Map<Procedure, ReadonlySet<Variable>[]>();
  private readonly touchedElements = new Map<Slot, Set<number>>();
  private readonly touchedNodes = new Set<Value>();
  private readonly showsAllNodes: boolean;

  constructor(
    private readonly program: Program,
    { rows }: Recording,
    private readonly names: ValueNames,
  ) {
    this.showsAllNodes = rows.at(-1)!.memory.nodes.filter((node) => node && !node.struct.local).length <= LARGEST.heap;
    for (const effect of rows.flatMap(({ effects, pending }) => [...effects, ...(pending ? [pending] : [])])) {
      if ('node' in effect) this.touchedNodes.add(effect.node);
      if (!('slot' in effect) || effect.element === undefined) continue;
      this.touchedElements.set(effect.slot, (this.touchedElements.get(effect.slot) ?? new Set()).add(effect.element));
    }
  }

  heap(memory: Memory): HeapView {
    const shown = (pointer: Value) =>
      !memory.nodes[pointer]!.struct.local && (this.showsAllNodes || this.touchedNodes.has(pointer));
    return {
      globals: this.program.globals.flatMap((global) =>
        this.bindings(global, { fields: memory.globals, arrays: memory.arrays }),
      ),
      nodes: memory.nodes.flatMap((node, pointer) => {
        if (!node || !shown(pointer)) return [];
        return {
          name: this.names.node(pointer),
          published: node.published,
          ...(node.freed && { freed: true }),
          ...(node.generation > 0 && { reused: true }),
          fields: node.struct.fields.flatMap((field) => this.bindings(field, node)),
        };
      }),
    };
  }

  locals({ procedure, next, locals, memory }: Row): Binding[] {
    if (!this.liveness.has(procedure)) this.liveness.set(procedure, liveVariables(procedure));
    const live = this.liveness.get(procedure)![next.id]!;
    const shown = procedure.variables.flatMap((variable, slot) => {
      const { name, type, temporary, ghost } = variable;
      if (temporary || ghost || !(live.has(variable) || slot < procedure.parameters.length)) return [];
      if (type.kind !== 'pointer' || !type.struct.local) return [this.names.binding(name, locals[slot]!, type)];
      const node = memory.nodes[locals[slot]!];
      return node ? type.struct.fields.flatMap((field) => this.bindings(field, node, name)) : [];
    });
    return [...new Map(shown.map((binding) => [binding.name, binding])).values()];
  }

  private bindings(slot: Slot, { fields, arrays }: Slots, name = slot.name): Binding[] {
    const { type, index, ghost } = slot;
    if (ghost) return [];
    if (type.kind !== 'array') return [this.names.binding(name, fields[index]!, type)];
    const { length = Infinity } = type;
    const elements = length <= LARGEST.array ? Array(length).keys() : (this.touchedElements.get(slot) ?? []);
    return [...elements]
      .sort((a, b) => a - b)
      .map((element) => this.names.binding(`${name}[${element}]`, arrays![index]!.get(element), type.element));
  }
}
