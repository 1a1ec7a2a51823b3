// The second proof rule: one inductive invariant over any running calls, nodes and integers, checked stretch by stretch.
// It needs no `Rely`, and can say what other threads are doing.
import { int } from '../../logic/term.js';
import { partsOf } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Invariant } from '../../program/program.js';
import { variablesOf } from '../../program/traversal.js';
import { isPlain, type Analysis } from '../analysis.js';
import type { Encoding } from '../encode.js';
import { pointsInSteps } from '../ghosts/editor.js';
import { Clauses } from '../horn/clauses.js';
import { Relations, schemasOf } from '../horn/relations.js';
import { Signature, sortOf } from '../horn/signature.js';
import { encodeChains } from '../obligations/chains.js';
import { Initialisation } from '../obligations/initialisation.js';
import { hypothesisSchemas } from '../obligations/observer.js';
import { encodeHypothesis } from '../obligations/standalone.js';
import { checkSupported } from '../obligations/support.js';
import type { Plan } from '../plan.js';
import { openScope, type Scope } from '../scope.js';
import type { Thread } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';
import type { Rule } from './facts.js';
import type { CallsPlan, Universal } from './plan.js';
import { restingPoints } from './rests.js';
import { Stretch } from './stretch.js';
import { applicationIn, claimIn, type UniversalClaim } from './world.js';

const isPersonal = (part: Expression): boolean =>
  part.kind === 'past' || (part.kind === 'constant' && part.name === 'SELF');

/** After `__init__` no call runs, so only what is about no call needs a clause. */
class Start extends Initialisation {
  constructor(
    scope: Scope,
    private readonly rule: Rule,
  ) {
    super(scope);
  }

  protected override finish(thread: Thread, point: Point): void {
    super.finish(thread, point);
    const { scope, rule } = this;
    const world = { heap: thread.heap, tallies: new Map(rule.plan.tallies.map(({ variable }) => [variable, int(0)])) };
    const site = this.site(thread, this.procedure.span);
    const arbitrary = ({ others }: Universal) => ({
      calls: [],
      others: others.map(({ name, type }) => scope.names.fresh(name, sortOf(type))),
    });
    for (const schema of rule.plan.schemas.filter(({ calls }) => calls.length === 0)) {
      const head = applicationIn(scope, world, schema, arbitrary(schema));
      scope.clauses.derive(site, 'initialisation', `__init__ establishes ${schema.description}`, head);
    }
    const goals = rule.claims.map((claim) => ({
      formula: claimIn(scope, world, claim, arbitrary(claim)),
      span: claim.span,
      description: `__init__ establishes the invariant ${printExpression(claim.formula)}`,
    }));
    scope.clauses.demand(site, 'initialisation', goals, '__init__ establishes the written invariant');
  }
}

/** This rule checks the shared invariants that are about integers or have no flow in them, and leaves the others as they are. */
function splitInvariants(invariants: readonly Invariant[]): { claims: UniversalClaim[]; rest: Invariant[] } {
  const claims: UniversalClaim[] = [];
  const rest = invariants.map((invariant) => {
    const { scope, nodes, integers = [] } = invariant;
    const kept = invariant.claims.filter((claim) => {
      const others = [...nodes, ...integers].filter((subject) => variablesOf(claim.formula).has(subject));
      const parts = partsOf(claim.formula);
      const isOfHeap = parts.every((part) => isPlain(part) || part.kind === 'published');
      if (scope === 'local' || !(isOfHeap || others.some((subject) => integers.includes(subject)))) return true;
      if (parts.some(isPersonal))
        throw new Unsupported('an invariant holds for all threads, so it cannot mention SELF or past', claim.span);
      claims.push({ ...claim, calls: [], others });
      return false;
    });
    return { scope, nodes, claims: kept };
  });
  return { claims, rest };
}

function checkPlan(analysis: Analysis, plan: Plan, calls: CallsPlan): void {
  const rests = analysis.operations.flatMap((operation) => restingPoints(analysis, operation, calls.excludesRaces));
  const agree = (points: readonly Point[]): boolean =>
    points.length === rests.length && points.every((point, at) => point === rests[at]);
  if (!agree(calls.rests) || !agree([...calls.records.keys()])) throw new Error('the plan misplaces a resting point');
  const areDistinct = (items: readonly unknown[]): boolean => new Set(items).size === items.length;
  const subjectsOf = ({ calls: running, others }: Universal) => [
    ...running.flatMap(({ at, self, slots }) => [at, self, ...slots]),
    ...others,
    ...calls.tallies.map(({ variable }) => variable),
  ];
  if (
    !areDistinct([...schemasOf(plan), ...calls.schemas].map(({ name }) => name)) ||
    ![{ calls: [], others: [] }, ...calls.schemas].every((universal) => areDistinct(subjectsOf(universal)))
  )
    throw new Error('the plan uses a name or a subject twice');
  const loop = analysis.program.operations
    .flatMap((procedure) => [...pointsInSteps(procedure)])
    .find(({ instruction }) => instruction.kind === 'loop');
  if (loop) throw new Unsupported('the prover does not support this loop inside an atomic block', loop.span);
  if (calls.excludesRaces && analysis.ignored.size > 0) throw new Error('an ignored place may race too');
  if (plan.relies.length + plan.outlines.length > 0) throw new Error('the plan mixes two proof rules');
  for (const { name, calls: subjects, observations } of calls.schemas) {
    const parts = observations.flatMap(partsOf);
    if (parts.some(({ kind }) => kind === 'old') || (subjects.length === 0 && parts.some(isPersonal)))
      throw new Error(`${name} observes what its subjects do not determine`);
  }
  checkSupported(analysis, plan, new Set(rests));
}

export function encodeCalls(whole: Analysis, plan: Plan, calls: CallsPlan): Encoding {
  const { claims, rest } = splitInvariants(whole.program.invariants);
  const analysis = { ...whole, program: { ...whole.program, invariants: rest } };
  checkPlan(analysis, plan, calls);
  const rule = { plan: calls, claims };
  const signature = new Signature(analysis.program);
  const clauses = new Clauses(signature);
  const relations = new Relations([...schemasOf(plan), ...calls.schemas]);
  const context = { ...analysis, plan, signature, relations, clauses };

  new Start(openScope(context, `${calls.prefix}init`), rule).encode();
  for (const schema of hypothesisSchemas(plan)) encodeHypothesis(context, schema);
  encodeChains(context);
  for (const operation of analysis.operations) {
    const { name, points } = operation.procedure;
    for (const start of points.filter((point) => point.id === 0 || calls.records.has(point)))
      new Stretch(openScope(context, calls.prefix + name), operation, start, rule).encode();
  }
  return {
    system: { relations: relations.all(), clauses: clauses.all },
    relations,
    probes: clauses.probes,
    writeSteps: [...clauses.writeSteps.values()],
  };
}
