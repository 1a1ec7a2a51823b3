import type * as tree from '../../syntax/tree.js';
import type { Signature } from '../check/checked.js';
import type { Symbols } from '../check/symbols.js';
import type { Procedure } from '../graph.js';
import type { Report } from '../problem.js';
import type { Hypothesis, Invariant, Program } from '../program.js';
import { checkAbstraction, checkHelping } from './abstraction.js';
import { collectDefs, type Defs } from './defs.js';
import { checkAcyclicity, checkFlowModel } from './flow-model.js';
import { checkHypotheses, checkInvariants } from './invariants.js';
import { setRoleOf } from './signatures.js';
import { checkSequential } from './sequential.js';

/** Everything that a program says about itself. */
export interface Annotations {
  readonly invariants: readonly Invariant[];
  readonly hypotheses: readonly Hypothesis[];
  readonly flowIsWritten: boolean;
  /** Completes the specification, once the operations are lowered. */
  readonly specify: (procedures: ReadonlyMap<Signature, Procedure>) => Program['specification'];
}

type Specified = Omit<Annotations, 'hypotheses'>;

export function checkAnnotations(program: tree.Tree, symbols: Symbols, infer: boolean, report: Report): Annotations {
  const defs = collectDefs(program, symbols, report);
  checkAcyclicity(defs, report);
  const specified = symbols.spec
    ? checkUser(symbols.spec, defs, symbols, report)
    : checkSet(defs, symbols, infer, report);
  return { ...specified, hypotheses: checkHypotheses(defs, symbols, report) };
}

function checkSet(defs: Defs, symbols: Symbols, infer: boolean, report: Report): Specified {
  const invariants = checkInvariants(defs, symbols, report);
  const model = checkFlowModel(defs, invariants, symbols, report);
  const written = infer ? {} : model;
  return {
    invariants: infer ? [] : invariants,
    flowIsWritten: !!(written.root && written.outflow && written.contains),
    specify: (procedures) => ({
      kind: 'set',
      roles: new Map(
        [...procedures.values()].map((procedure) => [procedure, setRoleOf(procedure.name) ?? 'maintenance']),
      ),
      written,
    }),
  };
}

function checkUser(spec: tree.SpecDeclaration, defs: Defs, symbols: Symbols, report: Report): Specified {
  const { state, operations } = checkSequential(spec, symbols, report);
  const helping = report.failed ? undefined : report.attempt(() => checkHelping(defs, [...operations.keys()], symbols));
  const [abstracted] = defs('@abstraction').map((def) => report.attempt(() => checkAbstraction(def, symbols)));
  return {
    invariants: [...checkInvariants(defs, symbols, report), ...(abstracted?.invariants ?? [])],
    flowIsWritten: false,
    specify: (procedures) => {
      const procedureOf = (signature: Signature): Procedure => {
        const procedure = procedures.get(signature);
        if (!procedure) throw new Error(`\`${signature.name}\` is specified but was not lowered.`);
        return procedure;
      };
      return {
        kind: 'user',
        span: spec.span,
        ...(symbols.chosen && { chosen: symbols.chosen }),
        state,
        operations: new Map([...operations].map(([signature, operation]) => [procedureOf(signature), operation])),
        ...(abstracted && { abstraction: abstracted.abstraction }),
        ...(helping && { helping: { ...helping, operation: procedureOf(helping.operation) } }),
      };
    },
  };
}
