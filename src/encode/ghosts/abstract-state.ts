// Linearizability as assertions. The specification runs on ghosts at each step that is marked as an effect, and a call
// that passes no mark needs a past state in which it would have changed nothing. docs/ghosts.md has the argument.
import { all, any, negation, past, rigid, same, truth, use, when, zeroOf } from '../../program/builders.js';
import { BOOL, type StateVariable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Claim, Instruction, Procedure } from '../../program/graph.js';
import type { Program, SequentialOperation, UserSpecification } from '../../program/program.js';
import { substitute, typeOf } from '../../program/traversal.js';
import { Unsupported } from '../unsupported.js';
import { assign, obligation } from './code.js';
import { GhostState, type CollectionGhosts } from './collections.js';
import { declareVariable, editPoints, ghostVariable, rewriting, type Edit, type Mutable } from './editor.js';

const MOST_CHOICES = 4;

/** What inference may want to know of the ghosts. */
export interface AbstractState {
  readonly scalars: readonly Expression[];
  readonly collections: ReadonlyMap<StateVariable, CollectionGhosts>;
  /** For each operation: that some past state justifies these results. */
  readonly witnesses: ReadonlyMap<Procedure, (results: readonly Expression[]) => Expression>;
}

/** An operation of the specification, with a value for each `nondet()`. */
function outcomesOf(operation: SequentialOperation, state: GhostState) {
  const { choices = [], span } = operation;
  if (choices.length > MOST_CHOICES)
    throw new Unsupported(`the prover supports at most ${MOST_CHOICES} uses of nondet() in an operation`, span);
  return Array.from({ length: 2 ** choices.length }, (_, bits) => {
    const values = new Map(choices.map((variable, index) => [variable, truth((bits & (1 << index)) !== 0)]));
    const chosen = (expression: Expression): Expression => substitute(expression, values);
    const updates = new Map([...operation.updates].map(([variable, update]) => [variable, chosen(update)]));
    const lower = (expression: Expression): Expression => state.lower(chosen(expression));
    return {
      values,
      isEnabled: lower(operation.awaits ?? truth(true)),
      isDefined: lower(operation.defined ?? truth(true)),
      isIdle: state.areIdle(updates),
      results: operation.results.map(lower),
    };
  });
}

function lowerOperation(procedure: Procedure, operation: SequentialOperation, state: GhostState) {
  const { name } = procedure;
  const local = (label: string, like: Expression): Expression =>
    use(declareVariable(procedure, { ...ghostVariable(label, typeOf(like)), temporary: true }));
  const outcomes = outcomesOf(operation, state);
  const areDefined = operation.defined && all(outcomes.map(({ isDefined }) => isDefined));
  const isMarked = procedure.points.some(({ instruction }) => instruction.kind === 'effect');
  const linearized = declareVariable(procedure, ghostVariable('linearized', BOOL));
  const promised = operation.results.map((result, index) =>
    declareVariable(procedure, ghostVariable(`result${index || ''}`, typeOf(result))),
  );
  const witness = (results: readonly Expression[]): Expression =>
    past(
      all([
        ...(areDefined ? [areDefined] : []),
        any(
          outcomes.map((outcome) =>
            all([
              outcome.isEnabled,
              outcome.isIdle,
              ...outcome.results.map((given, at) => same(given, rigid(results[at]!))),
            ]),
          ),
        ),
      ]),
    );

  function takeEffect(guard: Expression): Instruction[] {
    const code: Instruction[] = [];
    const saved = (value: Expression): Expression => {
      if (value.kind === 'bool' || value.kind === 'int') return value;
      const temporary = local('saved', value);
      code.push(assign(temporary, value));
      return temporary;
    };
    const acts = saved(guard);
    // Any choice is allowed. One that changes the state is meant, since the others need no mark.
    const choices = new Map((operation.choices ?? []).map((choice) => [choice, local('choice', truth(false))]));
    outcomes.forEach(({ values, isEnabled, isIdle }, index) => {
      const isApt = index === 0 ? truth(true) : all([isEnabled, negation(isIdle)]);
      for (const [choice, ghost] of choices) code.push(assign(ghost, values.get(choice)!, isApt));
    });
    const chosen = (expression: Expression): Expression => substitute(expression, choices);
    const lower = (expression: Expression): Expression => state.lower(chosen(expression));
    const demand = (description: string, formula: Expression | undefined): void => {
      if (formula) code.push(obligation('linearization', description, when(acts, lower(formula))));
    };
    demand(`${name} takes effect at most once`, negation(use(linearized)));
    demand(`${name} takes effect only when what it awaits holds`, operation.awaits);
    demand(`the specification of ${name} takes only what is there, when it takes effect here`, areDefined);
    promised.forEach((result, index) => code.push(assign(use(result), lower(operation.results[index]!), acts)));
    const updates = new Map([...operation.updates].map(([variable, update]) => [variable, chosen(update)]));
    const stores = state.assignments(updates).map(({ when: condition, place, value }) => {
      const target = place.kind === 'element' ? { ...place, index: saved(place.index) } : place;
      const happens = condition.kind === 'bool' && condition.value ? acts : saved(all([acts, condition]));
      return assign(target, saved(value), happens);
    });
    return [...code, ...stores, assign(use(linearized), truth(true), acts)];
  }

  function justify(results: readonly Expression[]): Instruction[] {
    const isPure = `the specification of ${name} gives this result at some moment of the call, and changes nothing`;
    if (!isMarked) return [obligation('linearization', isPure, witness(results))];
    const agrees = all(promised.map((result, index) => same(use(result), results[index]!)));
    return [
      obligation(
        'linearization',
        `${name} returns what the specification gave when it took effect`,
        when(use(linearized), agrees),
      ),
      obligation(
        'linearization',
        `${name} has taken effect, or else ${isPure}`,
        any([use(linearized), witness(results)]),
      ),
    ];
  }

  editPoints(procedure, ({ id, instruction }): Edit | undefined => {
    if (id === 0 && isMarked)
      return { after: [linearized, ...promised].map((ghost) => assign(use(ghost), zeroOf(ghost.type))) };
    if (instruction.kind === 'return') return { before: justify(instruction.values) };
    return instruction.kind === 'effect'
      ? { instead: { kind: 'skip' }, after: takeEffect(instruction.when) }
      : undefined;
  });
  return witness;
}

/** Puts the ghosts in place of the state, in all that the user and inference say about it. */
function lowerMentions(program: Program, { abstraction }: UserSpecification, { lower }: GhostState): void {
  // An assumption narrows the executions, so it must not depend on where the effects are marked.
  const inHeap = rewriting((part) => (part.kind === 'state' ? abstraction?.values.get(part.variable) : undefined));
  const ofClaim = (claim: Claim): Claim => ({ ...claim, formula: lower(claim.formula) });
  const ofInstruction = (instruction: Instruction): Instruction => {
    if (instruction.kind === 'assert') return { ...instruction, formula: lower(instruction.formula) };
    if (instruction.kind === 'assume') return { ...instruction, formula: inHeap(instruction.formula) };
    if (instruction.kind === 'loop') return { ...instruction, invariants: instruction.invariants.map(ofClaim) };
    if (instruction.kind === 'effect') return { ...instruction, when: lower(instruction.when) };
    return instruction.kind === 'ghost'
      ? assign(lower(instruction.ghost), lower(instruction.value), lower(instruction.when))
      : instruction;
  };
  for (const procedure of [program.initializer, ...program.operations])
    editPoints(procedure, ({ instruction }) => ({ instead: ofInstruction(instruction) }));
  const edited = program as Mutable<Program>;
  edited.invariants = program.invariants.map((invariant) => ({ ...invariant, claims: invariant.claims.map(ofClaim) }));
  edited.hypotheses = program.hypotheses.map((hypothesis) => ({
    ...hypothesis,
    premises: hypothesis.premises.map(lower),
    conclusion: lower(hypothesis.conclusion),
    by: hypothesis.by.map(ofClaim),
  }));
}

export function lowerSpecification(program: Program, specification: UserSpecification): AbstractState {
  const { abstraction, helping, span } = specification;
  if (helping) throw new Unsupported('helping cannot be combined with marked effects', helping.span);
  if (abstraction) {
    const claims = [...abstraction.values].map(([variable, value]) => ({
      formula: same({ kind: 'state', variable }, value),
      span: abstraction.span,
    }));
    (program as Mutable<Program>).invariants = [...program.invariants, { scope: 'shared', nodes: [], claims }];
  }
  const state = new GhostState(
    program,
    specification.state.map(({ variable }) => variable),
  );
  lowerMentions(program, specification, state);
  const initial = specification.state.flatMap(({ variable, initial }) => {
    const ghost = state.scalars.get(variable);
    return ghost ? [assign(ghost, state.lower(initial))] : [];
  });
  editPoints(program.initializer, ({ id }) => (id === 0 ? { after: initial } : undefined));
  const maintenance: SequentialOperation = { updates: new Map(), results: [], span };
  const witnesses = new Map(
    program.operations.map((procedure) => [
      procedure,
      lowerOperation(procedure, specification.operations.get(procedure) ?? maintenance, state),
    ]),
  );
  return { scalars: [...state.scalars.values()], collections: state.collections, witnesses };
}
