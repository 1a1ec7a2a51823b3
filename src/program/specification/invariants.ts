import type * as tree from '../../syntax/tree.js';
import { checkClaims, checkFormula } from '../check/formulas.js';
import { splitImplication } from '../check/precedence.js';
import { unknownName } from '../check/suggest.js';
import { Namespace } from '../check/namespace.js';
import { claimIn } from '../check/scope.js';
import type { Symbols } from '../check/symbols.js';
import { BOOL } from '../declarations.js';
import { someSubexpression } from '../traversal.js';
import type { Report } from '../problem.js';
import type { Hypothesis, Invariant } from '../program.js';
import { badDef, openDef, wrongForm, type Defs } from './defs.js';

/** For each tag, the numbers of subjects that it may bind, and the same in words. */
const NODE_COUNTS = new Map([
  ['shared', { counts: [0, 1, 2], words: 'at most two nodes or integers' }],
  ['local', { counts: [1], words: 'one node' }],
  ['pairwise', { counts: [2], words: 'two nodes or integers' }],
]);

export function checkInvariants(defs: Defs, symbols: Symbols, report: Report): Invariant[] {
  return defs('@invariant').flatMap((def) => report.attempt(() => checkInvariant(def, symbols)) ?? []);
}

function checkInvariant(def: tree.Def, symbols: Symbols): Invariant {
  const [tag = { text: 'shared', span: def.annotation.span }] = def.tags;
  const allowed = NODE_COUNTS.get(tag.text);
  if (!allowed) throw unknownName('kind of invariant', tag, NODE_COUNTS.keys());
  const { parameters, context } = openDef(def, symbols, claimIn('a node invariant'));
  const scope = tag.text === 'local' ? 'local' : 'shared';
  const nodes = parameters.filter(({ type }) => type.kind === 'pointer');
  const integers = parameters.filter(({ type }) => type.kind === 'int' && scope === 'shared');
  if (!allowed.counts.includes(parameters.length) || nodes.length + integers.length < parameters.length) {
    throw badDef(`a ${tag.text} invariant takes ${allowed.words}, and no other parameter`, tag.span);
  }
  return { scope, nodes, ...(integers.length > 0 && { integers }), claims: checkClaims(def.body, context) };
}

export function checkHypotheses(defs: Defs, symbols: Symbols, report: Report): Hypothesis[] {
  const names = new Namespace();
  return defs('@hypothesis').flatMap((def) => report.attempt(() => checkHypothesis(def, names, symbols)) ?? []);
}

function checkHypothesis(def: tree.Def, names: Namespace, symbols: Symbols): Hypothesis {
  const [name] = def.tags;
  const split = splitImplication(def.body);
  if (!name || !split) throw wrongForm(def, def.body.span);
  names.claim(name, `the hypothesis \`${name.text}\``);
  const { parameters, context } = openDef(def, symbols, { ...claimIn('a hypothesis'), past: 'allowed' });

  const premises = checkClaims(split.premise, context);
  const third = premises.filter(({ formula }) => someSubexpression(formula, ({ kind }) => kind === 'past'))[2];
  if (third) throw badDef('a hypothesis has at most two `past` premises', third.span);
  const conclusion = checkFormula(split.conclusion, BOOL, context);
  if (conclusion.kind !== 'past' && !(conclusion.kind === 'bool' && !conclusion.value)) {
    throw badDef('a hypothesis concludes `past(...)` or `false`', split.conclusion.span);
  }
  const by = def.by ? checkClaims(def.by, context) : [];
  return {
    name: name.text,
    parameters,
    premises: premises.map(({ formula }) => formula),
    conclusion,
    by,
    span: def.span,
  };
}
