import type { Analysis } from '../../encode/analysis.js';
import { locationsOf } from '../../program/builders.js';
import { formulaCompiler, type FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Run, Snapshot, Value } from '../../explore/interpreter/run.js';
import { simulator } from '../../explore/random/simulate.js';
import type { Field, Global } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import type { FlowModel } from '../../program/program.js';
import { stubbedFields } from '../../program/analysis/mutability.js';
import { elementType } from '../../program/traversal.js';

export const SAMPLE_THREADS = 3;
export const SAMPLE_KEYS = [1, 2, 3, 4];
const OPERATIONS_PER_RUN = 16;

/** A moment at which shared memory is not as it was just before. The first is the end of `__init__`. */
export interface Change {
  readonly time: number;
  /** The published nodes that differ. */
  readonly nodes: readonly Value[];
  /** More than locks, and stubbed or ignored fields, differ. */
  readonly isStructural: boolean;
}

export interface Trace extends Run {
  readonly changes: readonly Change[];
  /** The keys that its calls may have had. */
  readonly keys: readonly Value[];
}

/** Random runs of a program. They are seeded, and counted rather than timed, so the same program gets the same ones. */
export class Sampler {
  readonly traces: Trace[] = [];
  /** For each snapshot, the first with the same structure. */
  private readonly standIns = new Map<Snapshot, Snapshot>();
  private readonly simulate: ReturnType<typeof simulator>;
  private readonly isStructural: (location: Field | Global) => boolean;
  private returns = 0;

  constructor(
    private readonly analysis: Analysis,
    private readonly watch: ReadonlySet<Point>,
  ) {
    const { program, abstraction, ignored } = analysis;
    this.simulate = simulator(program);
    const written = locationsOf(abstraction.formulas);
    const stubbed: ReadonlySet<Field | Global> = stubbedFields(program);
    const isIncidental = (location: Field | Global): boolean =>
      !!abstraction.keyed && (elementType(location.type).kind === 'thread' || stubbed.has(location));
    this.isStructural = (location) => written.has(location) || !(ignored.has(location) || isIncidental(location));
  }

  /** Adds runs until this many operations have returned, or so many runs have stalled that it seems hopeless. */
  extendTo(operations: number): void {
    const { traces, watch } = this;
    while (this.returns < operations && traces.length < operations / 4) {
      const seed = traces.length + 1;
      const keys = SAMPLE_KEYS.length - (seed % 3);
      const run = this.simulate({ seed, threads: SAMPLE_THREADS, operations: OPERATIONS_PER_RUN, keys, watch });
      for (const { kind } of run.events) if (kind === 'return') this.returns++;
      traces.push({ ...run, changes: this.changesOf(run), keys: this.keysOf(run) });
    }
  }

  compilerFor(model: FlowModel | undefined): FormulaCompiler {
    return formulaCompiler(this.analysis.program, model, (snapshot) => this.standIns.get(snapshot) ?? snapshot);
  }

  isSameStructure(first: Snapshot, second: Snapshot): boolean {
    return this.standIns.get(first) === this.standIns.get(second);
  }

  private keysOf({ events }: Run): readonly Value[] {
    const { abstraction, operations } = this.analysis;
    if (!abstraction.keyed?.collection) return SAMPLE_KEYS;
    const slots = new Map(
      operations.map(({ procedure, contract }) => [procedure, procedure.parameters.indexOf(contract.key!)]),
    );
    const keys = events.flatMap((event) =>
      event.kind === 'call' ? (event.args[slots.get(event.operation)!] ?? []) : [],
    );
    return [...new Set([...keys, SAMPLE_KEYS[0]!])];
  }

  private changesOf({ snapshots }: Run): Change[] {
    const changes: Change[] = [];
    snapshots.forEach((now, time) => {
      const before = snapshots[time - 1];
      const globals = this.analysis.program.globals.filter(
        ({ index }) => now.globals[index] !== before?.globals[index],
      );
      let isStructural = !before || globals.some(this.isStructural);
      const nodes: Value[] = [];
      now.nodes.forEach((node, index) => {
        const old = before?.nodes[index];
        if (!node?.published || node === old) return;
        nodes.push(index);
        isStructural ||=
          !old?.published ||
          node.struct.fields.some(
            (field) => node.fields[field.index] !== old.fields[field.index] && this.isStructural(field),
          );
      });
      this.standIns.set(now, isStructural ? now : this.standIns.get(before!)!);
      if (isStructural || nodes.length + globals.length > 0) changes.push({ time, nodes, isStructural });
    });
    return changes;
  }
}
