// What `--print-inferred` shows: declarations that can be appended to the program.
import type { Ghosted } from '../../infer/ghosts/choice.js';
import { locationsOf, partsOf } from '../../program/builders.js';
import { compile } from '../../program/compile.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printExpression, printType } from '../../program/print.js';
import type { FlowModel, KeyPredicate, Program } from '../../program/program.js';
import { variablesOf } from '../../program/traversal.js';
import type { Attempt, ProveOptions } from '../../prove/attempt.js';
import { prove } from '../../prove/prove.js';
import { affirmative } from '../../prove/wording/implications.js';
import { simplified } from '../../prove/wording/phrasing.js';
import { isC } from '../../syntax/source.js';
import { JOINED, reductionOf } from '../reduction.js';
import { inferredGhosts } from './ghost-code.js';

/** In seconds. */
const SECOND_PATIENCE = 20;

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
function printDefinitions(program: Program, { flowModel, findings, ghosts }: Attempt): string {
  const { specification, source } = program;
  const reduction = reductionOf(program, ghosts!.written);
  const { blocks: code, areExact } = inferredGhosts(ghosts!);
  if (reduction) return `${comment([`There is nothing to append: ${reduction}.`, ...code].join('\n'))}\n`;
  const extended = { ...source, text: [source.text, ...code].join('\n') };
  const withGhosts = code.length > 0 && areExact && !!compile(extended, { spurious: true, infer: true }).program;
  const leftOut = ['These ghosts are left to inference, as they cannot be attached to the text:', ...code];
  const remark = withGhosts || code.length === 0 ? '' : `${comment(leftOut.join('\n'))}\n`;
  const blocks = withGhosts ? [...code] : [];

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
      lines: facts
        .filter((fact) => isSayable(fact, subjects))
        .map((fact) => printer.conjunct(affirmative(simplified(fact)))),
    }));
  aboutGlobals.push(...invariants.filter(({ subjects }) => subjects.length === 0).flatMap(({ lines }) => lines));
  blocks.push(...printer.invariant([], aboutGlobals));
  for (const { subjects, lines } of invariants)
    if (subjects.length > 0) blocks.push(...printer.invariant(subjects, lines));
  const text = blocks.map((block) => `${block}\n`).join('');
  return remark + (text && isC(source.file) ? `/*@\n${text}*/\n` : text);
}

/** What holds between joined steps need not hold of the program as it is written, so that may take a second proof. */
export async function inferredDefinitions(program: Program, proof: Attempt, options: ProveOptions): Promise<string> {
  if (reductionOf(program, proof.ghosts!.written) !== JOINED) return printDefinitions(program, proof);
  const patience = Math.min(SECOND_PATIENCE, (options.patience ?? Infinity) / 2);
  const second = await prove(program, { ...options, keepsSteps: true, assumeSc: true, hints: undefined, patience });
  return printDefinitions(program, second.proved ? second : proof);
}
