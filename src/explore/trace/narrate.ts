import type { Variable } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import type { Source, Span } from '../../syntax/span.js';
import type { Effect, Pending } from '../interpreter/effects.js';
import type { Executable } from '../interpreter/executable.js';
import type { Fault } from '../interpreter/fault.js';
import { isSameAddress, type Memory } from '../interpreter/heap.js';
import { scalarCall } from '../linearizability/history.js';
import { specificationOf } from '../linearizability/specification.js';
import { abstractHistory } from './abstract-states.js';
import { callText, type Counterexample, type HeapView, type Liberty, type Step } from './counterexample.js';
import { MemoryViews } from './memory-views.js';
import { reasonsFor } from './reasons.js';
import type { Recording, Row } from './recorder.js';
import { ValueNames } from './value-names.js';

const MOST_ABSTRACT_STATES = 8;

/** Tells a recorded execution in the program's own terms. */
export function narrate(executable: Executable, recording: Recording, fault: Fault): Counterexample {
  const { program, usage } = executable;
  const names = new ValueNames(executable, recording);
  const narrator = new Narrator(program, recording, names);
  const specification = specificationOf(program);
  const abstract = abstractHistory(specification, usage, recording);
  const steps = recording.rows.map((row, index) => narrator.step(row, abstract.clauses[index]!));
  const witnesses = (fault.details.witnesses ?? []).map(
    ({ variable, value }) => `${variable.name} = ${names.value(value, variable.type)}`,
  );
  const message = witnesses.length > 0 ? `${fault.message} for ${witnesses.join(', ')}` : fault.message;
  return {
    failure: { kind: fault.kind, message, ...locate(fault.span) },
    history: recording.calls.map((call) => ({
      thread: call.thread,
      ...scalarCall(call),
      calledAt: call.calledAt,
      ...(call.results && { returnedAt: call.returnedAt }),
    })),
    explanation: reasonsFor(fault, { ...recording, specification, names, abstract }),
    steps,
    heaps: narrator.heaps,
    reliesOn: [...new Set(steps.flatMap((step) => step.reliesOn))],
  };
}

function locate({ start: { line, column }, source }: Span): Pick<Step, 'line' | 'column' | 'file'> {
  return { line, column, ...(source && { file: source.file }) };
}

/** A CAS on several places often writes some back as it read them, which would hide the one that it changes. */
function withoutIdleWrites(effects: readonly Effect[]): readonly Effect[] {
  const isIdle = (write: Effect, position: number): boolean => {
    if (write.kind !== 'write') return false;
    const last = effects.slice(0, position).findLast((other) => 'slot' in other && isSameAddress(other, write));
    return last?.kind === 'read' && last.value === write.value;
  };
  const kept = effects.filter((effect, position) => !isIdle(effect, position));
  return kept.some(({ kind }) => kind === 'write') ? kept : effects;
}

class Narrator {
  readonly heaps: HeapView[] = [];
  private readonly views: MemoryViews;
  private lastMemory: Memory | undefined;
  private readonly lines = new Map<Source, string[]>();

  constructor(
    private readonly program: Program,
    private readonly recording: Recording,
    private readonly names: ValueNames,
  ) {
    this.views = new MemoryViews(program, recording, names);
  }

  step(row: Row, abstract: readonly string[]): Step {
    const { kind, thread, call, memory, pending } = row;
    const { span } = kind === 'call' ? row.procedure : row.point;
    if (memory !== this.lastMemory) this.heaps.push(this.views.heap(memory));
    this.lastMemory = memory;
    const effects = withoutIdleWrites(row.effects).flatMap((effect) => this.effect(effect, row) ?? []);
    return {
      thread,
      ...(call !== undefined && { call }),
      kind,
      ...locate(span),
      text: kind === 'step' ? this.statement(span) : this.callLine(row),
      effects: pending ? [this.pending(pending)] : [...new Set(effects)],
      ...(pending && { pending: true }),
      reliesOn: [...new Set(row.effects.flatMap((effect) => this.liberty(effect, row) ?? []))],
      locals: this.views.locals(row),
      heap: this.heaps.length - 1,
      abstract: abstract.slice(0, MOST_ABSTRACT_STATES),
    };
  }

  private sourceLine({ start, source = this.program.source }: Span): string {
    if (!this.lines.has(source)) this.lines.set(source, source.text.split('\n'));
    return this.lines.get(source)![start.line - 1] ?? '';
  }

  private statement(span: Span): string {
    return this.sourceLine(span)
      .replace(/\/\/.*/, '')
      .replace(/\s+/g, ' ')
      .trim();
  }

  private callLine({ kind, call }: Row): string {
    const scalars = scalarCall(this.recording.calls[call!]!);
    return callText(kind === 'call' ? { ...scalars, results: undefined } : scalars);
  }

  private effect(effect: Effect, { memory }: Row): string | undefined {
    const { names } = this;
    if ('node' in effect && memory.nodes[effect.node]?.struct.local) return undefined;
    switch (effect.kind) {
      case 'read':
      case 'write':
        return `${names.place(effect)} ${effect.kind === 'read' ? 'is' : ':='} ${names.value(effect.value, effect.slot.type)}`;
      case 'lock':
      case 'unlock':
        return `${effect.kind}s ${names.place(effect)}`;
      case 'allocate':
      case 'free':
        return `${effect.kind}s ${names.node(effect.node)}`;
      case 'condition': {
        if (effect.action === 'wait') return `waits on ${names.place(effect)}`;
        if (effect.action === 'wake') return 'wakes';
        const woken = effect.threads.map((thread) => `thread ${thread}`).join(' and ') || 'no thread';
        return `${effect.action}s ${names.place(effect)} to ${woken}`;
      }
      case 'hash':
        return `hash(${effect.key}) is ${effect.value}`;
      case 'stub':
        return `any ${effect.field.struct.name}::${effect.field.name} may change`;
      case 'guess':
        return `${effect.variable.name} happens to be ${names.value(effect.value, effect.variable.type)}`;
      case 'waits':
      case 'liberty':
        return undefined;
    }
  }

  private pending(action: Pending['action']): string {
    if (action.kind === 'spins') return 'spins for good';
    const place = this.names.place(action);
    if (action.kind === 'accesses') return `is about to ${action.writes ? 'write' : 'read'} ${place}`;
    return action.for === 'lock' ? `waits for ${place}` : `waits for a signal on ${place}`;
  }

  private liberty(effect: Effect, { procedure, point }: Row): Liberty | undefined {
    if (effect.kind === 'liberty') return effect.liberty;
    // An `assume` only narrows what a local may be; the execution does not turn on it there.
    if (effect.kind !== 'guess' || point.instruction.kind === 'assume') return undefined;
    return this.isDeclaredBare(effect.variable, procedure) ? 'uninitialised' : undefined;
  }

  /** Whether its arbitrary value can come from its declaration, and not just from `nondet()`. */
  private isDeclaredBare(variable: Variable, { points }: Procedure): boolean {
    return points.some(({ instruction, span }) => {
      if (instruction.kind !== 'havoc' || instruction.target !== variable || variable.temporary) return false;
      return !/^(nondet|rand|random|rand_r)\b/.test(this.sourceLine(span).slice(span.start.column - 1));
    });
  }
}
