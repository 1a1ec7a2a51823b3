import { locationsOf } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printExpression, printType } from '../../program/print.js';
import type { KeyPredicate, Program } from '../../program/program.js';
import type { Attempt } from '../../prove/attempt.js';

/** Names for a block's parameters that hide no global. */
function namer({ globals }: Program): (variable: Variable) => string {
  const unused = (name: string): string => (globals.some((global) => global.name === name) ? unused(`${name}_`) : name);
  return ({ name }) => unused(name);
}

/** The `def` blocks for what the prover inferred about the heap. With them the program needs less inference. */
export function printDefinitions(program: Program, { flowModel, findings }: Attempt): string {
  const { specification } = program;
  const nameOf = namer(program);
  const print = (formula: Expression): string => printExpression(formula, nameOf);
  const header = (name: string, variables: readonly Variable[]): string =>
    `def @${name}(${variables.map((variable) => `${printType(variable.type)} ${nameOf(variable)}`).join(', ')})`;
  const predicate = (name: string, { node, key, formula }: KeyPredicate): string =>
    `${header(name, [node, key])} { ${print(formula)} }`;
  // `==>` binds tighter than `&&`, and `||` does not.
  const conjunct = (fact: Expression): string =>
    fact.kind === 'binary' && fact.operator === '||' ? `(${print(fact)})` : print(fact);
  const invariant = (subjects: readonly Variable[], lines: readonly string[]): string[] =>
    lines.length > 0 ? [`${header('invariant[shared]', subjects)} {\n  ${lines.join('\n  && ')}\n}`] : [];

  const blocks: string[] = [];
  const aboutGlobals: string[] = [];
  if (flowModel && specification.kind === 'set') {
    const { written } = specification;
    if (!written.contains) blocks.push(predicate('contains', flowModel.contains));
    if (!written.outflow)
      blocks.push(...flowModel.outflow.map(({ field, holds }) => predicate(`outflow[${field.name}]`, holds)));
    const root = print(flowModel.root);
    // A root that operations write may be NULL, and then has no flow.
    const isFixed = flowModel.root.kind === 'global' && flowModel.root.global.constant;
    if (!written.root && isFixed) aboutGlobals.push(`[MIN, MAX] in ${root}->_flow`);
  }
  const isDeclared = (fact: Expression): boolean => ![...locationsOf([fact])].some(({ ghost }) => ghost);
  const invariants = findings
    .filter(({ role }) => role.kind === 'invariant')
    .map(({ subjects, facts }) => ({ subjects, facts: facts.filter(isDeclared) }));
  aboutGlobals.push(
    ...invariants.filter(({ subjects }) => subjects.length === 0).flatMap(({ facts }) => facts.map(conjunct)),
  );
  blocks.push(...invariant([], aboutGlobals));
  for (const { subjects, facts } of invariants)
    if (subjects.length > 0) blocks.push(...invariant(subjects, facts.map(conjunct)));
  return blocks.map((block) => `${block}\n`).join('');
}
