// The analysed operations and the state after the set-up, as procedures over one set of structs and globals.
import type { Signature } from '../../program/check/checked.js';
import type { Procedure, Purpose } from '../../program/graph.js';
import type { Draft } from '../../program/lower/builder.js';
import { finishProcedure } from '../../program/lower/finish.js';
import type { Span } from '../../syntax/span.js';
import type { Analysis } from '../analysis/analyze.js';
import { nodesOf } from '../lower/code.js';
import type { Constant } from '../memory/constants.js';
import type { CProblem } from '../problem.js';
import type { Heap } from '../setup/heap.js';
import { draftsOf, tidy } from '../simplify/drafts.js';
import { dropGuardedOrders } from '../simplify/guards.js';
import { simplify } from '../simplify/simplify.js';
import type { IntegerType } from '../types/types.js';
import { translateInitializer } from './initializer.js';
import { chooseLimits, type Limits } from './literals.js';
import { Translator, type Surroundings } from './operation.js';
import { Storage } from './storage.js';

export class Translation implements Surroundings {
  readonly storage: Storage;
  readonly limits: Limits;
  readonly refusals = new Map<Purpose, CProblem>();
  readonly contended = new Set<Draft>();
  /** The refusals that an operation can reach. */
  readonly problems: CProblem[] = [];

  /** What operations do not use is left out, unless annotations have `mentioned` its name. */
  constructor(
    readonly analysis: Analysis,
    private readonly heap: Heap,
    keyType: IntegerType | undefined,
    mentioned: ReadonlySet<string>,
  ) {
    const { classes, accessed, operations } = analysis;
    const storage = (this.storage = new Storage(analysis, heap));
    const objects = [...heap.objects.keys()].flatMap(({ root }) => root.cells);
    const values = objects.flatMap((cell) => heap.valuesOf(cell));
    const operands = operations.flatMap(({ entry }) => nodesOf(entry)).flatMap((node) => node.operands);
    const numbers = [...values, ...operands].flatMap((one) => (one?.kind === 'integer' ? [one.value] : []));
    this.limits = chooseLimits(keyType, new Set(numbers));

    const fields = [...classes.regions, ...classes.unshared.values()].flatMap(({ root }) => root.cells);
    for (const cell of [...fields, ...objects.filter((one) => !classes.nodeAround(one))]) {
      if (!accessed.has(cell) && !(mentioned.size > 0 && mentioned.has(storage.nameOf(cell)))) continue;
      const value: Constant | undefined =
        cell.dimensions.length === 0 && !accessed.has(cell) ? heap.read(cell, []) : undefined;
      if (value?.kind === 'address' && classes.classOf(value.location)) storage.anchor(value.location);
      else storage.cell(cell);
    }
  }

  get usesHash(): boolean {
    return this.analysis.operations.some(({ entry }) => nodesOf(entry).some(({ action }) => action.kind === 'hash'));
  }

  /** The signatures are in the order of the analysed operations. */
  operations(signatures: readonly Signature[]): Map<Signature, Procedure> {
    const entries = signatures.map(({ parameters, results }, at) => {
      const entry = new Translator(this.analysis.operations[at]!, results, this).translate(parameters);
      simplify(entry, parameters);
      return entry;
    });
    for (const { instruction } of entries.flatMap(draftsOf)) {
      const problem = instruction.kind === 'assert' && instruction.purpose && this.refusals.get(instruction.purpose);
      if (problem) this.problems.push(problem);
    }
    dropGuardedOrders(entries, this.contended);
    return new Map(
      signatures.map((signature, at) => {
        const { name, parameters, declaration } = signature;
        return [signature, finishProcedure({ name, span: declaration.span, parameters }, entries[at]!)];
      }),
    );
  }

  /** It comes last, since the operations decide what it must write. */
  initializer(name: string, span: Span): Procedure {
    const entry = translateInitializer(this.heap, span, this);
    tidy(entry);
    return finishProcedure({ name, span, parameters: [] }, entry);
  }
}
