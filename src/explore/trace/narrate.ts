import type { Field, Global, Type, Variable } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import { liveVariables } from '../../program/analysis/liveness.js';
import type { Program } from '../../program/program.js';
import {
  type Binding,
  callText,
  type Counterexample,
  type HeapView,
  type Liberty,
  type Step,
} from './counterexample.js';
import type { Fault } from '../interpreter/fault.js';
import type { Memory } from '../interpreter/heap.js';
import { scalarCall } from '../linearizability/history.js';
import type { Effect } from '../interpreter/machine.js';
import { Names } from './value-names.js';
import type { Recording, Row } from './recorder.js';
import type { Value } from '../interpreter/run.js';

/** Tells a recorded execution in the program's own terms. */
export function narrate(
  program: Program,
  recording: Recording,
  fault: Fault,
  explanation: readonly string[],
): Counterexample {
  const narrator = new Narrator(program, recording);
  const steps = recording.rows.map((row) => narrator.step(row));
  const witnesses = (fault.details.witnesses ?? []).map(
    ({ variable, value }) => `${variable.name} = ${narrator.names.value(value, variable.type)}`,
  );
  const message = witnesses.length > 0 ? `${fault.message} for ${witnesses.join(', ')}` : fault.message;
  return {
    failure: { kind: fault.kind, message, ...fault.span.start },
    history: recording.calls.map((call) => ({
      thread: call.thread,
      ...scalarCall(call),
      calledAt: call.calledAt,
      ...(call.results && { returnedAt: call.returnedAt }),
    })),
    explanation,
    steps,
    heaps: narrator.heaps,
    reliesOn: [...new Set(steps.flatMap((step) => step.reliesOn))],
  };
}

/** A CAS on several places often writes some back as it read them, which would hide the one that it changes. */
function withoutIdleWrites(effects: readonly Effect[]): readonly Effect[] {
  const isIdle = (write: Effect, position: number): boolean => {
    if (write.kind !== 'write') return false;
    const last = effects
      .slice(0, position)
      .findLast((other) => 'slot' in other && other.slot === write.slot && other.node === write.node);
    return last?.kind === 'read' && last.value === write.value;
  };
  const kept = effects.filter((effect, position) => !isIdle(effect, position));
  return kept.some(({ kind }) => kind === 'write') ? kept : effects;
}

class Narrator {
  readonly names: Names;
  readonly heaps: HeapView[] = [];
  private lastMemory: Memory | undefined;
  private readonly lines: string[];
  private readonly liveness = new Map<Procedure, ReadonlySet<Variable>[]>();

  constructor(
    private readonly program: Program,
    private readonly recording: Recording,
  ) {
    this.names = new Names(program, recording);
    this.lines = program.source.text.split('\n');
  }

  step(row: Row): Step {
    const { kind, thread, call, memory } = row;
    const { line, column } = (kind === 'call' ? row.procedure : row.point).span.start;
    if (memory !== this.lastMemory) this.heaps.push(this.heap(memory));
    this.lastMemory = memory;
    return {
      thread,
      ...(call !== undefined && { call }),
      kind,
      line,
      column,
      text: kind === 'step' ? this.sourceLine(line) : this.callLine(row),
      effects: [...new Set(withoutIdleWrites(row.effects).flatMap((effect) => this.effect(effect) ?? []))],
      reliesOn: [...new Set(row.effects.flatMap((effect) => this.liberty(effect, row) ?? []))],
      locals: this.locals(row),
      heap: this.heaps.length - 1,
    };
  }

  private sourceLine(line: number): string {
    return (this.lines[line - 1] ?? '')
      .replace(/\/\/.*/, '')
      .replace(/\s+/g, ' ')
      .trim();
  }

  private callLine({ kind, call }: Row): string {
    const scalars = scalarCall(this.recording.calls[call!]!);
    return callText(kind === 'call' ? { ...scalars, results: undefined } : scalars);
  }

  private effect(effect: Effect): string | undefined {
    switch (effect.kind) {
      case 'read':
      case 'write': {
        const value = this.names.value(effect.value, effect.slot.type);
        return `${this.place(effect.node, effect.slot)} ${effect.kind === 'read' ? 'is' : ':='} ${value}`;
      }
      case 'lock':
      case 'unlock':
        return `${effect.kind}s ${this.place(effect.node, effect.slot)}`;
      case 'allocate':
        return `allocates ${this.names.node(effect.node)}`;
      case 'stub':
        return `any ${effect.field.struct.name}::${effect.field.name} may change`;
      case 'guess':
        return `${effect.variable.name} happens to be ${this.names.value(effect.value, effect.variable.type)}`;
      case 'free':
        return `frees ${this.names.node(effect.node)}`;
      case 'hash':
        return `hash(${effect.key}) is ${effect.value}`;
      case 'condition':
      case 'liberty':
        return undefined;
    }
  }

  private liberty(effect: Effect, { procedure, point }: Row): Liberty | undefined {
    if (effect.kind === 'liberty') return effect.liberty;
    // An `assume` only narrows what a local may be; the execution does not turn on it there.
    if (effect.kind !== 'guess' || point.instruction.kind === 'assume') return undefined;
    return this.isDeclaredBare(effect.variable, procedure) ? 'uninitialised' : undefined;
  }

  /** Whether its arbitrary value can come from its declaration, and not just from `nondet()`. */
  private isDeclaredBare(variable: Variable, { points }: Procedure): boolean {
    return points.some(({ instruction, span: { start } }) => {
      if (instruction.kind !== 'havoc' || instruction.target !== variable || variable.temporary) return false;
      return !/^nondet\b/.test(this.lines[start.line - 1]!.slice(start.column - 1));
    });
  }

  private place(node: Value, slot: Field | Global): string {
    return node === 0 ? slot.name : `${this.names.node(node)}->${slot.name}`;
  }

  private locals({ procedure, next, locals }: Row): Binding[] {
    if (!this.liveness.has(procedure)) this.liveness.set(procedure, liveVariables(procedure));
    const live = this.liveness.get(procedure)![next.id]!;
    const shown = procedure.variables.flatMap((variable, slot) => {
      const matters = !variable.temporary && (live.has(variable) || slot < procedure.parameters.length);
      return matters ? [this.binding(variable, locals[slot]!)] : [];
    });
    return [...new Map(shown.map((binding) => [binding.name, binding])).values()];
  }

  private heap({ globals, nodes }: Memory): HeapView {
    return {
      globals: this.program.globals
        .filter(({ ghost }) => !ghost)
        .map((global) => this.binding(global, globals[global.index]!)),
      nodes: nodes.flatMap((node, pointer) => {
        if (!node) return [];
        const fields = node.struct.fields
          .filter(({ ghost }) => !ghost)
          .map((field) => this.binding(field, node.fields[field.index]!));
        return { name: this.names.node(pointer), published: node.published, fields };
      }),
    };
  }

  private binding({ name, type }: { name: string; type: Type }, value: Value): Binding {
    return {
      name,
      value: this.names.value(value, type),
      ...(type.kind === 'pointer' && value > 0 && { pointer: true }),
    };
  }
}
