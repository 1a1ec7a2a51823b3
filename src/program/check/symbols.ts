import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import {
  BOOL,
  INT,
  THREAD,
  type Field,
  type Global,
  type StateVariable,
  type Struct,
  type Type,
  type Variable,
} from '../declarations.js';
import { duplicate, ProgramProblem, type Report } from '../problem.js';
import type { Signature } from './checked.js';
import { suggestion, unknownName } from './suggest.js';

/** A global whose constancy is settled only once every operation is checked. */
export type OpenGlobal = Omit<Global, 'constant'> & { constant: boolean };

/** The top-level names, which are visible throughout the file. */
export interface Symbols {
  readonly structs: ReadonlyMap<string, Struct>;
  readonly globals: ReadonlyMap<string, OpenGlobal>;
  readonly functions: ReadonlyMap<string, Signature>;
  readonly state: ReadonlyMap<string, StateVariable>;
  readonly spec?: tree.SpecDeclaration;
  /** Whether an `@abstraction` gives the state variables a meaning outside the `spec` block. */
  readonly abstracted: boolean;
}

const PRIMITIVES: ReadonlyMap<string, Type> = new Map([
  ['bool', BOOL],
  ['int', INT],
  ['data_t', INT],
  ['thread_t', THREAD],
]);

/** A misspelt keyword before a name reads as a type. */
const KEYWORDS_BEFORE_NAMES = ['return', 'void'];

export function declarationsOf<Kind extends tree.Declaration['kind']>(
  declarations: readonly tree.Declaration[],
  kind: Kind,
): Extract<tree.Declaration, { kind: Kind }>[] {
  return declarations.filter((item): item is Extract<tree.Declaration, { kind: Kind }> => item.kind === kind);
}

/** Rejects a second declaration of a name. */
export class Namespace {
  private readonly spans = new Map<string, Span>();

  claim({ text, span }: tree.Name, what = `\`${text}\``): void {
    const first = this.spans.get(text);
    if (first) throw duplicate(what, span, first);
    this.spans.set(text, span);
  }
}

export function collectSymbols({ declarations }: tree.Tree, report: Report): Symbols {
  const structs = collectStructs(declarationsOf(declarations, 'struct'), report);
  const [spec, secondSpec] = declarationsOf(declarations, 'spec');
  report.attempt(() => {
    if (spec && secondSpec) throw duplicate('`spec`', secondSpec.span, spec.span);
  });

  const variableNames = new Namespace();
  const globals = new Map<string, OpenGlobal>();
  eachVariable(declarationsOf(declarations, 'variables'), structs, report, ({ name }, type) => {
    variableNames.claim(name);
    globals.set(name.text, { name: name.text, type, index: globals.size, constant: true });
  });
  const state = new Map<string, StateVariable>();
  eachVariable(declarationsOf(spec?.items ?? [], 'variables'), structs, report, ({ name }, type) => {
    variableNames.claim(name);
    state.set(name.text, { name: name.text, type });
  });

  const functions = collectFunctions(declarationsOf(declarations, 'function'), structs, report);
  const abstracted = declarationsOf(declarations, 'def').some((def) => def.annotation.text === '@abstraction');
  return { structs, globals, functions, state, spec, abstracted };
}

export function collectFunctions(
  declarations: readonly tree.FunctionDeclaration[],
  structs: Symbols['structs'],
  report: Report,
): Map<string, Signature> {
  const names = new Namespace();
  const functions = new Map<string, Signature>();
  for (const declaration of declarations) {
    report.attempt(() => {
      names.claim(declaration.name);
      const results = declaration.results.map((type) => resolveType(type, structs));
      const parameters = resolveParameters(declaration.parameters, structs);
      functions.set(declaration.name.text, { name: declaration.name.text, parameters, results, declaration });
    });
  }
  return functions;
}

function collectStructs(declarations: readonly tree.StructDeclaration[], report: Report): Map<string, Struct> {
  const names = new Namespace();
  const structs = new Map<string, Struct>();
  const drafts = declarations.map(({ name, members, span }) => {
    const struct = { name: name.text, fields: [] as Field[], span };
    report.attempt(() => names.claim(name));
    structs.set(name.text, struct);
    return { struct, members };
  });
  for (const { struct, members } of drafts) {
    const fieldNames = new Namespace();
    eachVariable(members, structs, report, ({ name, initial }, type) => {
      if (name.text === '_flow')
        throw new ProgramProblem('duplicate', 'every node already has the ghost field `_flow`', name.span);
      if (initial)
        throw new ProgramProblem('misplaced', 'a field has no initial value; assign it after `malloc`', initial.span);
      fieldNames.claim(name);
      struct.fields.push({ name: name.text, type, struct, index: struct.fields.length });
    });
  }
  return structs;
}

function eachVariable(
  groups: readonly tree.Variables[],
  structs: Symbols['structs'],
  report: Report,
  visit: (declarator: tree.Declarator, type: Type) => void,
): void {
  for (const group of groups) {
    report.attempt(() => {
      const type = resolveType(group.type, structs);
      for (const declarator of group.declarators) visit(declarator, type);
    });
  }
}

export function resolveType({ name, pointer, span }: tree.TypeName, structs: Symbols['structs']): Type {
  const primitive = PRIMITIVES.get(name);
  if (primitive) return primitive;
  const struct = structs.get(name);
  if (!struct) {
    const known = pointer ? structs.keys() : [...PRIMITIVES.keys(), ...structs.keys(), ...KEYWORDS_BEFORE_NAMES];
    throw unknownName(pointer ? 'struct' : 'type', { text: name, span }, known);
  }
  if (!pointer)
    throw new ProgramProblem('type-mismatch', `a struct is used only through a pointer: write \`${name}*\``, span);
  return { kind: 'pointer', struct };
}

export function resolveParameters(parameters: readonly tree.Parameter[], structs: Symbols['structs']): Variable[] {
  const names = new Namespace();
  return parameters.map(({ name, type }) => {
    names.claim(name);
    return { name: name.text, type: resolveType(type, structs), temporary: false };
  });
}

export function resolveField(struct: Struct, name: tree.Name): Field {
  const field = struct.fields.find((candidate) => candidate.name === name.text);
  if (field) return field;
  const hint = suggestion(name.text, [...struct.fields.map((known) => known.name), '_flow']);
  throw new ProgramProblem('unknown-name', `\`${struct.name}\` has no field \`${name.text}\`${hint}`, name.span);
}
