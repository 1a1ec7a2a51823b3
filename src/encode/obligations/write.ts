// The clauses of a step that writes shared memory. Its path so far is the guard of an interference, and its writes the
// command.
import { type Term, TRUE } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import { variablesOf } from '../../program/traversal.js';
import type { Contract } from '../contracts/contract.js';
import { sortOf } from '../horn/signature.js';
import type { Scope } from '../scope.js';
import { evaluate, type View } from '../symbolic/evaluate.js';
import { flowSort } from '../symbolic/heap.js';
import type { SkolemTerms } from './skolem-terms.js';

/** The two facts on which the flow lemmas rest. */
export function checkFlow(scope: Scope, skolem: SkolemTerms): void {
  const { names, clauses } = scope;
  const { step, instances } = skolem;
  const { lemmas } = step.facts;
  if (!step.reroutes || !lemmas) return;
  const site = skolem.withKey();
  const { span } = site;
  const description = 'after this step the path of every key still ends, or soon rejoins its old path further down';
  const goals = [step, ...step.levels].flatMap(({ settles }) =>
    settles ? [{ formula: settles(skolem.key), description, span }] : [],
  );
  clauses.demand(site, 'flow', goals, description);
  if (step.guide) {
    const node = skolem.node(flowSort(scope));
    const along = skolem.about(site, [node]);
    instances.assumeAround(along.path, [node], [skolem.key, ...instances.keysOf([node])]);
    const description = scope.plan.splices
      ? 'the keys that this step hands to a subtree all go where its nearest key goes'
      : 'a key whose node this step takes out is in no later node';
    clauses.demand(along, 'flow', [{ formula: step.keepsPace!(node, skolem.key), description, span }]);
  }
  step.isSettled = true;
  if (lemmas.isList || !step.moves) return;

  const parents = [names.fresh('parent', flowSort(scope)), names.fresh('parent', flowSort(scope))] as const;
  const both = [skolem.key, names.fresh('anyKey', 'Int')] as const;
  const two = skolem.about(site, parents);
  instances.assumeForParents(two.path, parents, both);
  if (step.guide) two.path.assume(...parents.map((parent, index) => step.keepsPace!(parent, both[index]!)));
  const formula = lemmas.hasOneParent(step.after, parents, both);
  clauses.demand(two, 'flow', [{ formula, description: 'after this step no node gets flow from two parents', span }]);
}

/** What the contract of a keyed operation demands of a step, for one value of its universal. */
export function effectOn(scope: Scope, { universals, step }: Contract, after: View, key: Term): Term[] {
  const values = new Map([...after.values, [universals[0]!, key]]);
  return step
    .filter(({ formula }) => variablesOf(formula).has(universals[0]!))
    .map(({ formula }) => evaluate(scope, formula, { ...after, values }));
}

/** Demands what the contract asks of a step, in the view after it. Gives the demands that mention no universal. */
export function checkEffect(scope: Scope, skolem: SkolemTerms, contract: Contract, after: View): Term[] {
  const { universals, step: demands } = contract;
  const chosen = new Map<Variable, Term>(
    universals.map((variable) => [
      variable,
      variable.type.kind === 'int' ? skolem.key : skolem.node(sortOf(variable.type)),
    ]),
  );
  const view = { ...after, values: new Map([...after.values, ...chosen]) };
  const { span } = skolem.site;
  const goals = demands.map(({ formula, description }) => ({
    formula: evaluate(scope, formula, view),
    description,
    span,
  }));
  if (goals.every(({ formula }) => formula === TRUE)) return [];

  const nodes = [...chosen.values()].filter((term) => term !== skolem.key);
  const site = skolem.about(skolem.step.logical ? skolem.withKey() : skolem.site, nodes);
  skolem.instances.assumeForEffect(site.path, nodes, skolem.key);
  const summary = 'this step is a linearization point of its own operation, or changes nothing';
  scope.clauses.demand(site, 'linearization', goals, summary);
  const isGeneral = (index: number): boolean =>
    universals.some((variable) => variablesOf(demands[index]!.formula).has(variable));
  return goals.filter((_, index) => !isGeneral(index)).map(({ formula }) => formula);
}
