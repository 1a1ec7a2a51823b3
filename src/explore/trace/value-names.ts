import type { Field, Struct, Type } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import type { Memory } from '../interpreter/heap.js';
import { OUTSIDER } from '../interpreter/machine.js';
import type { Recording } from './recorder.js';
import type { Value } from '../interpreter/run.js';
import { MAX, MIN } from '../interpreter/values.js';

/** Says the values of one execution in words. A node is named after its global, or else its key, or else its struct. */
export class Names {
  private readonly nodes: string[] = ['NULL'];

  constructor(program: Program, recording: Recording) {
    const { memory } = recording.rows.at(-1)!;
    const uses = new Map<string, number>();
    const count = (name: string) => uses.set(name, (uses.get(name) ?? 0) + 1).get(name)!;
    const keys = keyFields(program, recording, memory);
    memory.nodes.forEach((node, pointer) => {
      if (!node) return;
      const global = program.globals.find(
        ({ constant, type, index }) => constant && type.kind === 'pointer' && memory.globals[index] === pointer,
      );
      const key = node.fields[keys.get(node.struct)?.index ?? -1] ?? NaN;
      if (global) this.nodes[pointer] = global.name;
      else if (Number.isNaN(key)) this.nodes[pointer] = `${node.struct.name}#${count(node.struct.name)}`;
      else {
        const name = `${node.struct.name}(${integer(key)})`;
        const ordinal = count(name);
        this.nodes[pointer] = ordinal > 1 ? `${name}#${ordinal}` : name;
      }
    });
  }

  node(pointer: Value): string {
    return this.nodes[pointer]!;
  }

  value(value: Value, type: Type): string {
    if (Number.isNaN(value)) return '?';
    switch (type.kind) {
      case 'bool':
        return String(value === 1);
      case 'int':
        return integer(value);
      case 'pointer':
        return this.node(value);
      case 'thread':
        if (value === 0) return 'UNLOCKED';
        return value === OUTSIDER ? 'another thread' : `thread ${value}`;
      default:
        return '...';
    }
  }
}

function integer(value: Value): string {
  if (value === MIN) return 'MIN';
  return value === MAX ? 'MAX' : String(value);
}

/** In a set, each struct's key is the integer field that most often holds an operation's key, MIN or MAX. */
function keyFields(program: Program, { calls }: Recording, memory: Memory): Map<Struct, Field> {
  const keys = new Set([MIN, MAX, ...calls.flatMap((call) => call.args)]);
  const score = (field: Field) =>
    memory.nodes.filter((node) => node?.struct === field.struct && keys.has(node.fields[field.index]!)).length;
  const fields = program.specification.kind === 'set' ? program.structs.flatMap((struct) => struct.fields) : [];
  const best = new Map<Struct, Field>();
  for (const field of fields.filter(({ type }) => type.kind === 'int')) {
    const rival = best.get(field.struct);
    if (score(field) > (rival ? score(rival) : 0)) best.set(field.struct, field);
  }
  return best;
}
