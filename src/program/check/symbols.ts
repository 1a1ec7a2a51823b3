import type * as tree from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import type { Field, Global, StateVariable, Struct } from '../declarations.js';
import type { Expression } from '../expression.js';
import { duplicate, ProgramProblem, type Report } from '../problem.js';
import type { UserSpecification } from '../program.js';
import type { Signature } from './checked.js';
import { collectConstants, isConstantGroup, type Defines } from './constants.js';
import { Namespace } from './namespace.js';
import { CODE, Scope, type Context } from './scope.js';
import { collectionType, declaredType, resolveParameters, resolveType } from './types.js';

/** A global whose constancy is settled only once every operation is checked. */
export type OpenGlobal = Omit<Global, 'constant'> & { constant: boolean };

/** The top-level names, which are visible throughout the file. */
export interface Symbols {
  readonly structs: ReadonlyMap<string, Struct>;
  /** Each is a literal, `MIN`, `MAX` or `UNLOCKED`. */
  readonly constants: ReadonlyMap<string, Expression>;
  readonly globals: ReadonlyMap<string, OpenGlobal>;
  readonly functions: ReadonlyMap<string, Signature>;
  readonly state: ReadonlyMap<string, StateVariable>;
  readonly spec?: tree.SpecDeclaration;
  /** The `spec` was not written: the names of the operations chose it. */
  readonly chosen?: UserSpecification['chosen'];
  /** Whether an `@abstraction` makes the integers and booleans of the state a function of the real heap. */
  readonly abstracted: boolean;
}

export function declarationsOf<Kind extends tree.Declaration['kind']>(
  declarations: readonly tree.Declaration[],
  kind: Kind,
): Extract<tree.Declaration, { kind: Kind }>[] {
  return declarations.filter((item): item is Extract<tree.Declaration, { kind: Kind }> => item.kind === kind);
}

/** The declarations of variables, without those of constants. */
export function variablesIn(declarations: readonly tree.Declaration[]): tree.Variables[] {
  return declarationsOf(declarations, 'variables').filter((group) => !isConstantGroup(group));
}

/** Those of the `spec` block are visible outside it too. */
function constantsIn(declarations: readonly tree.Declaration[]): tree.Variables[] {
  const all = declarations.flatMap((item): readonly tree.Declaration[] => (item.kind === 'spec' ? item.items : [item]));
  return declarationsOf(all, 'variables').filter(isConstantGroup);
}

export function integerConstants({ declarations }: tree.Tree, { constants }: Symbols): Map<string, bigint> {
  const values = new Map<string, bigint>();
  for (const { name } of constantsIn(declarations).flatMap((group) =>
    group.modifier === 'const' ? group.declarators : [],
  )) {
    const value = constants.get(name.text);
    if (value?.kind === 'int') values.set(name.text, value.value);
  }
  return values;
}

export const topLevel = (symbols: Symbols): Context => ({ symbols, scope: new Scope(), setting: CODE });

export function collectSymbols({ declarations }: tree.Tree, report: Report, defines: Defines = {}): Symbols {
  const [spec, secondSpec] = declarationsOf(declarations, 'spec');
  report.attempt(() => {
    if (spec && secondSpec) throw duplicate('`spec`', secondSpec.span, spec.span);
  });
  const symbols = {
    structs: new Map<string, Struct>(),
    constants: new Map<string, Expression>(),
    globals: new Map<string, OpenGlobal>(),
    functions: new Map<string, Signature>(),
    state: new Map<string, StateVariable>(),
    spec,
    abstracted: false,
  };
  const context = topLevel(symbols);
  const structNames = new Namespace();
  const drafts = declarationsOf(declarations, 'struct').map(({ name, members, span }) => {
    const struct = { name: name.text, fields: [] as Field[], span };
    report.attempt(() => structNames.claim(name));
    symbols.structs.set(name.text, struct);
    return { struct, members };
  });

  const names = new Namespace();
  report.attempt(() =>
    collectConstants(constantsIn(declarations), defines, context, (name, value) => {
      names.claim(name);
      symbols.constants.set(name.text, value);
    }),
  );
  if (report.failed) return symbols;

  for (const { struct, members } of drafts) collectFields(struct, members, context, report);
  eachVariable(variablesIn(declarations), report, (declarator, group) => {
    const type = declaredType(group, declarator, context);
    const name = declarator.name.text;
    names.claim(declarator.name);
    symbols.globals.set(name, { name, type, index: symbols.globals.size, constant: true, ...ghostMark(group) });
  });
  eachVariable(variablesIn(spec?.items ?? []), report, ({ name }, group) => {
    const type = collectionType(group.type) ?? resolveType(group.type, symbols.structs);
    names.claim(name);
    symbols.state.set(name.text, { name: name.text, type });
  });
  const functions = collectFunctions(declarationsOf(declarations, 'function'), context, report);
  const abstraction = declarationsOf(declarations, 'def').find((def) => def.annotation.text === '@abstraction');
  return { ...symbols, functions, abstracted: !!abstraction && !mayReadGhost(abstraction, symbols) };
}

function mayReadGhost(def: tree.Def, { globals, structs }: Symbols): boolean {
  const ghostFields = [...structs.values()].flatMap(({ fields }) => fields.filter(({ ghost }) => ghost));
  let found = false;
  walk(def, (node) => {
    if (node.kind === 'name') found ||= !!globals.get(node.text)?.ghost;
    if (node.kind === 'field') found ||= ghostFields.some(({ name }) => name === node.field.text);
  });
  return found;
}

export function collectFunctions(
  declarations: readonly tree.FunctionDeclaration[],
  context: Context,
  report: Report,
): Map<string, Signature> {
  const names = new Namespace();
  const functions = new Map<string, Signature>();
  for (const declaration of declarations) {
    report.attempt(() => {
      names.claim(declaration.name);
      const results = declaration.results.map((type) => resolveType(type, context.symbols.structs));
      const parameters = resolveParameters(declaration.parameters, context);
      functions.set(declaration.name.text, { name: declaration.name.text, parameters, results, declaration });
    });
  }
  return functions;
}

function collectFields(
  struct: Struct & { fields: Field[] },
  members: readonly tree.Variables[],
  context: Context,
  report: Report,
): void {
  const names = new Namespace();
  eachVariable(members, report, (declarator, group) => {
    if (isConstantGroup(group))
      throw new ProgramProblem('misplaced', `a struct holds only fields, with no \`${group.modifier}\``, group.span);
    const type = declaredType(group, declarator, context);
    const { name } = declarator;
    const initial = declarator.initial ?? declarator.elements;
    if (name.text === '_flow')
      throw new ProgramProblem('duplicate', 'every node already has the ghost field `_flow`', name.span);
    if (initial)
      throw new ProgramProblem('misplaced', 'a field has no initial value; assign it after `malloc`', initial.span);
    names.claim(name);
    struct.fields.push({ name: name.text, type, struct, index: struct.fields.length, ...ghostMark(group) });
  });
}

const ghostMark = ({ modifier }: tree.Variables): { ghost?: true } => (modifier === 'ghost' ? { ghost: true } : {});

function eachVariable(
  groups: readonly tree.Variables[],
  report: Report,
  visit: (declarator: tree.Declarator, group: tree.Variables) => void,
): void {
  for (const group of groups) report.attempt(() => group.declarators.forEach((declarator) => visit(declarator, group)));
}
