// Tries with the rule over running calls, where the learner finds every fact.
import type { Plan } from '../../encode/plan.js';
import { Unsupported } from '../../encode/unsupported.js';
import { formulaCompiler } from '../../explore/interpreter/formula.js';
import type { Observed } from '../abstraction/abstractions.js';
import { proposeCalls, type CallsOptions } from '../calls/proposal.js';
import type { Ghosted } from '../ghosts/choice.js';
import { hintsOf } from '../ghosts/hints.js';
import type { RelyTries } from './rely.js';
import type { Try } from './try.js';

const NO_RELATIONS = { invariants: [], relies: [], nodeHypotheses: [], hypotheses: [], outlines: [] };

const NO_FLOW: Plan = {
  ...NO_RELATIONS,
  detour: 2,
  nesting: 2,
  hypothesisInstances: { whereWanted: 0, elsewhere: 0 },
  extremeKeys: [],
  anchors: [],
  lookahead: [],
  retained: 0,
  thorough: false,
};

export function callsTry(ghosted: Ghosted, options: CallsOptions, plan = NO_FLOW): Omit<Try, 'name' | 'share'> {
  const { analysis, program } = ghosted;
  const [hypothesis] = program.hypotheses;
  if (hypothesis)
    throw new Unsupported('a hypothesis needs a def @abstraction, and no marked effects', hypothesis.span);
  const hints = hintsOf(ghosted, plan.flowModel);
  const {
    plan: calls,
    examples,
    samples,
  } = proposeCalls(analysis, hints, formulaCompiler(program, plan.flowModel), options);
  return {
    ghosted,
    plan,
    calls,
    candidates: new Map(),
    examples,
    reached: samples.reached,
    isOptimistic: false,
    isDoubtful: samples.failed || ghosted.lacksEffects,
    fault: samples.fault,
  };
}

/** The invariants of nodes stay as they are in the other rule, since the flow lemmas are instantiated along with them. */
export function callsTryWithFlow(tries: RelyTries, observed: Observed): Omit<Try, 'name' | 'share'> {
  const { plan, examples } = tries.make(observed, tries.efforts.quick, true, new Set());
  const { invariants } = plan;
  const found = callsTry(
    tries.ghosted,
    { excludesRaces: false, prefix: '', isHinted: tries.feedback.isHinted },
    { ...plan, ...NO_RELATIONS, invariants, chain: undefined },
  );
  return {
    ...found,
    examples: new Map([...[...examples].filter(([schema]) => invariants.includes(schema)), ...found.examples]),
  };
}
