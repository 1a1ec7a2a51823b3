// What `--print-inferred` shows: declarations that can be appended to the program.
import type { Ghosted } from '../../infer/ghosts/choice.js';
import { locationsOf, partsOf } from '../../program/builders.js';
import { compile } from '../../program/compile.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printExpression, printType } from '../../program/print.js';
import type { FlowModel, KeyPredicate, Program } from '../../program/program.js';
import { variablesOf } from '../../program/traversal.js';
import type { Attempt } from '../../prove/attempt.js';
import { affirmative } from '../../prove/wording/implications.js';
import { simplified } from '../../prove/wording/phrasing.js';
import { reductionOf } from '../reduction.js';
import { inferredGhosts } from './ghost-code.js';

const OF_FLOW: readonly Expression['kind'][] = ['flows', 'has-flow', 'flow-range', 'member'];
const OF_INFERENCE: readonly Expression['kind'][] = ['old', 'depth', 'chain'];

const stateNames = ({ specification }: Program): string[] =>
  specification.kind === 'user' ? specification.state.map(({ variable }) => variable.name) : [];

class DefPrinter {
  private readonly taken: readonly string[];

  constructor(program: Program) {
    this.taken = [...program.globals.map(({ name }) => name), ...stateNames(program)];
  }

  /** A parameter must hide no global. */
  private readonly nameOf = ({ name }: Pick<Variable, 'name'>): string =>
    this.taken.includes(name) ? this.nameOf({ name: `${name}_` }) : name;

  private header(name: string, variables: readonly Variable[]): string {
    return `def @${name}(${variables.map((variable) => `${printType(variable.type)} ${this.nameOf(variable)}`).join(', ')})`;
  }

  predicate(name: string, { node, key, formula }: KeyPredicate): string {
    return `${this.header(name, [node, key])} { ${printExpression(formula, this.nameOf)} }`;
  }

  /** `==>` binds tighter than `&&`, and `||` and `?` do not. */
  conjunct(fact: Expression): string {
    const text = printExpression(fact, this.nameOf);
    return fact.kind === 'conditional' || (fact.kind === 'binary' && fact.operator === '||') ? `(${text})` : text;
  }

  invariant(subjects: readonly Variable[], lines: readonly string[]): string[] {
    return lines.length > 0 ? [`${this.header('invariant[shared]', subjects)} {\n  ${lines.join('\n  && ')}\n}`] : [];
  }
}

function flowBlocks(printer: DefPrinter, { contains, outflow }: FlowModel, written: Partial<FlowModel>): string[] {
  return [
    ...(written.contains ? [] : [printer.predicate('contains', contains)]),
    ...(written.outflow ? [] : outflow.map(({ field, holds }) => printer.predicate(`outflow[${field.name}]`, holds))),
  ];
}

/** Whether the language can state a fact. Ghosts that instrumentation adds come after the `declared` ones. */
function sayable({ written, chosen }: Ghosted, withGhosts: boolean) {
  const isDeclared = (location: Field | Global): boolean => {
    const struct = 'struct' in location ? location.struct.name : undefined;
    const own = written.structs.find(({ name }) => name === struct)?.fields ?? written.globals;
    const added = chosen.declarations.filter((one) => ('struct' in one ? one.struct.name : undefined) === struct);
    if (location.index < own.length + added.length) return location.index < own.length || withGhosts;
    return !struct && !!location.ghost && stateNames(written).includes(location.name.split('.')[0]!);
  };
  const unsayable = written.specification.kind === 'set' ? OF_INFERENCE : [...OF_INFERENCE, ...OF_FLOW];
  return (fact: Expression, subjects: readonly Variable[]): boolean =>
    [...locationsOf([fact])].every(isDeclared) &&
    [...variablesOf(fact)].every((variable) => subjects.includes(variable)) &&
    partsOf(fact).every((part) => !unsayable.includes(part.kind) && !('along' in part && part.along));
}

const comment = (text: string): string => `// ${text.replaceAll('\n', '\n// ')}`;

/** With them the program needs less inference. Facts about running calls are left out, as nothing can state them. */
export function printDefinitions(program: Program, { flowModel, findings, ghosts }: Attempt): string {
  const { specification, source } = program;
  const reduction = reductionOf(program, ghosts!.written);
  if (reduction) return `${comment(`There is nothing to append: ${reduction}.`)}\n`;
  const { blocks: code, areExact } = inferredGhosts(ghosts!);
  const extended = { ...source, text: [source.text, ...code].join('\n') };
  const withGhosts = code.length > 0 && areExact && !!compile(extended, { spurious: true, infer: true }).program;
  const blocks =
    withGhosts || code.length === 0
      ? [...code]
      : [comment(['These ghosts are left to inference, as they cannot be attached to the text:', ...code].join('\n'))];

  const printer = new DefPrinter(ghosts!.program);
  const aboutGlobals: string[] = [];
  if (flowModel && specification.kind === 'set') {
    const { root } = flowModel;
    blocks.push(...flowBlocks(printer, flowModel, specification.written));
    // A root that operations write may be NULL, and then has no flow.
    if (!specification.written.root && root.kind === 'global' && root.global.constant)
      aboutGlobals.push(`[MIN, MAX] in ${root.global.name}->_flow`);
  }
  const isSayable = sayable(ghosts!, withGhosts);
  const invariants = findings
    .filter(({ role, isOfRaces }) => role.kind === 'invariant' && !isOfRaces)
    .map(({ subjects, facts }) => ({
      subjects,
      lines: facts.filter((fact) => isSayable(fact, subjects)).map((fact) => printer.conjunct(affirmative(simplified(fact)))),
    }));
  aboutGlobals.push(...invariants.filter(({ subjects }) => subjects.length === 0).flatMap(({ lines }) => lines));
  blocks.push(...printer.invariant([], aboutGlobals));
  for (const { subjects, lines } of invariants) if (subjects.length > 0) blocks.push(...printer.invariant(subjects, lines));
  return blocks.map((block) => `${block}\n`).join('');
}
