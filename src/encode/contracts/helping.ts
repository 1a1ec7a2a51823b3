import type { StateVariable, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { someSubexpression, substitute } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import type { Helping, UserSpecification } from '../../program/program.js';
import type { Demand } from './contract.js';
import {
  all,
  binary,
  choice,
  ghost,
  isNull,
  negation,
  old,
  past,
  pointee,
  published,
  rigid,
  same,
  truth,
  use,
  when,
} from '../../program/builders.js';

export const stateOf = (variable: StateVariable): Expression => ({ kind: 'state', variable });
const kept = (values: readonly Expression[]): Expression => all(values.map((value) => same(value, old(value))));
export const unchanged = (state: readonly StateVariable[]): Expression => kept(state.map(stateOf));

/** The part of an operation's contract that helping adds. docs/helping.md gives the argument for it. */
export interface HelpingTerms {
  readonly installs: Expression;
  readonly completes: Expression;
  /** This call has put its obligation in a record. */
  readonly handedOver: Expression;
  /** What must hold of a state for this operation to take effect or find its witness there. */
  readonly settled: readonly Expression[];
  readonly ghosts: ReadonlyMap<Variable, Expression>;
  readonly updates: ReadonlyMap<Variable, Expression>;
  readonly universals: readonly Variable[];
  readonly step: readonly Demand[];
  returning(results: readonly Expression[]): Demand[];
}

function dependsOnPending(specification: UserSpecification, { pending }: Helping, procedure: Procedure): boolean {
  const sequential = specification.operations.get(procedure);
  if (!sequential) return false;
  const isPending = (part: Expression): boolean => part.kind === 'state' && pending.includes(part.variable);
  const mentioned = [
    ...[...sequential.updates.keys()].map(stateOf),
    ...sequential.updates.values(),
    ...sequential.results,
  ];
  return mentioned.some((expression) => someSubexpression(expression, isPending));
}

const ofRecord = ({ record }: Helping, values: readonly Expression[], node: Expression): Expression[] =>
  values.map((value) => substitute(value, new Map([[record, node]])));

/** At some moment of the record's window, the specification gives the state and results that this step leaves. */
function completionWitness(specification: UserSpecification, helping: Helping): Expression {
  const { slot, operation, pending } = helping;
  const sequential = specification.operations.get(operation)!;
  const args = ofRecord(helping, helping.args, slot).map((value) => rigid(old(value)));
  const call = (value: Expression): Expression =>
    substitute(value, new Map(operation.parameters.map((parameter, index) => [parameter, args[index]!])));
  const states = specification.state.map(({ variable }) =>
    same(
      call(sequential.updates.get(variable) ?? stateOf(variable)),
      pending.includes(variable) ? rigid(stateOf(variable)) : stateOf(variable),
    ),
  );
  const results = ofRecord(helping, helping.results, old(slot)).map((result, index) =>
    same(call(sequential.results[index]!), rigid(result)),
  );
  return past(all([same(slot, rigid(old(slot))), ...states, ...results]));
}

export function helpingTerms(
  specification: UserSpecification,
  helping: Helping,
  procedure: Procedure,
  linearized: Variable,
): HelpingTerms {
  const { slot, record, pending, operation } = helping;
  const owns = procedure === operation;
  const state = specification.state.map(({ variable }) => variable);
  const open = old(negation(isNull(slot)));
  const installs = all([negation(open), negation(isNull(slot))]);
  const completes = all([open, binary(slot, '!=', old(slot))]);
  const stays = all([open, same(slot, old(slot))]);
  const handed = ghost('handed', record.type);
  const handedOver = owns ? negation(isNull(use(handed))) : truth(false);
  const args = ofRecord(helping, helping.args, slot);
  const demand = (premise: Expression, conclusion: Expression, description: string): Demand => ({
    formula: when(premise, conclusion),
    description,
  });

  return {
    installs,
    completes,
    handedOver,
    settled: dependsOnPending(specification, helping, procedure) ? [isNull(slot)] : [],
    ghosts: new Map(owns ? [[handed, { kind: 'null', struct: pointee(slot)! }]] : []),
    updates: new Map(owns ? [[handed, choice(installs, slot, use(handed))]] : []),
    universals: [record],
    step: [
      demand(
        installs,
        owns
          ? all([negation(use(linearized)), ...args.map((arg, index) => same(arg, use(procedure.parameters[index]!)))])
          : truth(false),
        `a record is installed only by the call of ${operation.name} that it describes, and only once`,
      ),
      demand(
        installs,
        when(same(use(record), slot), negation(old(published(use(record))))),
        'only an unpublished record is installed',
      ),
      demand(installs, unchanged(state), 'installing a record leaves the abstract state unchanged'),
      demand(stays, all([unchanged(pending), kept(args)]), 'the pending state and the installed call stay as they are'),
      demand(completes, isNull(slot), 'a record leaves the slot before the next is installed'),
      demand(
        completes,
        unchanged(state.filter((variable) => !pending.includes(variable))),
        'completing a record changes only the pending state',
      ),
      demand(
        completes,
        completionWitness(specification, helping),
        `at some moment while this record was installed, its call of ${operation.name} would have had this outcome`,
      ),
      demand(
        old(all([published(use(record)), binary(use(record), '!=', slot)])),
        kept(helping.results),
        'the result of a completed record never changes',
      ),
    ],
    returning: (results) =>
      owns
        ? [
            demand(handedOver, binary(slot, '!=', use(handed)), `the record of this call has been completed`),
            demand(
              handedOver,
              all(
                ofRecord(helping, helping.results, use(handed)).map((result, index) => same(result, results[index]!)),
              ),
              `${procedure.name} returns the result of its record`,
            ),
          ]
        : [],
  };
}
