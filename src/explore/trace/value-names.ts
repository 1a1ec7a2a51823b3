import type { Field, Struct, Type } from '../../program/declarations.js';
import type { Executable } from '../interpreter/executable.js';
import type { Address, Memory } from '../interpreter/heap.js';
import { OUTSIDER } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';
import { integerText, MAX, MIN } from '../interpreter/values.js';
import type { Binding } from './counterexample.js';
import type { Recording } from './recorder.js';

/**
 * Says the values of one execution in words. A node is named after its global, or else its key, or else its struct.
 * Nodes that have one address in turn have one name, as a pointer cannot tell them apart.
 */
export class ValueNames {
  private readonly nodes: string[] = ['NULL'];

  constructor(executable: Executable, recording: Recording) {
    const { memory } = recording.rows.at(-1)!;
    const uses = new Map<string, number>();
    const count = (name: string) => uses.set(name, (uses.get(name) ?? 0) + 1).get(name)!;
    const keys = keyFields(executable, recording, memory);
    const globals = constantNames(executable, memory);
    memory.nodes.forEach((node, pointer) => {
      if (!node) return;
      const key = node.generation > 0 ? NaN : (node.fields[keys.get(node.struct)?.index ?? -1] ?? NaN);
      if (globals.has(pointer)) this.nodes[pointer] = globals.get(pointer)!;
      else if (Number.isNaN(key)) this.nodes[pointer] = `${node.struct.name}#${count(node.struct.name)}`;
      else {
        const name = `${node.struct.name}(${integerText(key)})`;
        const ordinal = count(name);
        this.nodes[pointer] = ordinal > 1 ? `${name}#${ordinal}` : name;
      }
    });
  }

  node(pointer: Value): string {
    return this.nodes[pointer]!;
  }

  place({ node, slot, element }: Address): string {
    const name = element === undefined ? slot.name : `${slot.name}[${element}]`;
    return node === 0 ? name : `${this.node(node)}->${name}`;
  }

  value(value: Value, type: Type): string {
    if (Number.isNaN(value)) return '?';
    switch (type.kind) {
      case 'bool':
        return String(value === 1);
      case 'pointer':
        return this.node(value);
      case 'thread':
        if (value === 0) return 'UNLOCKED';
        return value === OUTSIDER ? 'another thread' : `thread ${value}`;
      case 'array':
        return this.value(value, type.element);
      default:
        return integerText(value);
    }
  }

  binding(name: string, value: Value, type: Type): Binding {
    return { name, value: this.value(value, type), ...(type.kind === 'pointer' && value > 0 && { pointer: true }) };
  }
}

/** The first constant global, or element of one, that points to each node. */
function constantNames({ program }: Executable, { globals, arrays }: Memory): Map<Value, string> {
  const names = new Map<Value, string>();
  const offer = (pointer: Value, name: string) => names.has(pointer) || names.set(pointer, name);
  for (const { name, type, index } of program.globals.filter(({ constant, ghost }) => constant && !ghost)) {
    if (type.kind === 'pointer') offer(globals[index]!, name);
    if (type.kind === 'array' && type.element.kind === 'pointer')
      arrays![index]!.forEach((pointer, element) => offer(pointer, `${name}[${element}]`));
  }
  return names;
}

/** In a collection, each struct's key is the integer field that most often holds a first argument, MIN or MAX. */
function keyFields({ program, usage }: Executable, { calls, rows }: Recording, memory: Memory): Map<Struct, Field> {
  const keys = new Set([MIN, MAX, ...calls.flatMap((call) => call.args.slice(0, 1))]);
  const keeps = (field: Field, pointer: Value) =>
    rows.every(
      (row) =>
        !row.memory.nodes[pointer]?.published ||
        Object.is(row.memory.nodes[pointer].fields[field.index], memory.nodes[pointer]!.fields[field.index]),
    );
  const score = (field: Field) =>
    memory.nodes.filter(
      (node, pointer) => node?.struct === field.struct && keys.has(node.fields[field.index]!) && keeps(field, pointer),
    ).length;
  const fields = usage.collects ? program.structs.flatMap((struct) => struct.fields) : [];
  const best = new Map<Struct, Field>();
  for (const field of fields.filter(({ type, ghost }) => type.kind === 'int' && !ghost)) {
    const rival = best.get(field.struct);
    if (score(field) > (rival ? score(rival) : 0)) best.set(field.struct, field);
  }
  return best;
}
