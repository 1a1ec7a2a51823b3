import { spell, type Token } from '../preprocess/tokens.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { caught, CProblem, unsupported } from '../problem.js';
import { pointerTo, type CType, type FunctionType } from '../types/types.js';
import { declarator, initializer, staticAssertion } from './declarators.js';
import type { Parser } from './parser.js';
import { specifiers, type Specifiers } from './specifiers.js';
import type { CFunction, CStatement, CVariable } from './tree.js';

/** Enters a declaration or a function's definition in the scope, and gives the statements that it stands for. */
export function declaration(parser: Parser): CStatement[] {
  if (staticAssertion(parser)) return [];
  const base = specifiers(parser);
  const statements: CStatement[] = [];
  if (parser.accept(';')) return statements;
  do {
    const { name, type, problem = base.problem } = declarator(parser, base.type);
    if (!name) return parser.fail('a name');
    if (base.storage.has('typedef')) declareType(parser, name, type, problem);
    else if (type.kind === 'function') {
      const entity = declareFunction(parser, name, type, base);
      entity.problem ??= problem;
      if (parser.sees('{')) return (define(parser, entity, name, type), statements);
    } else {
      const variable = declareVariable(parser, name, type, base);
      variable.problem ??= problem;
      if (parser.accept('=')) initialize(parser, variable);
      if (base.storage.has('__auto_type')) inferType(parser, variable);
      if (variable.storage === 'automatic') statements.push({ kind: 'declare', variable, span: parser.since(name) });
    }
  } while (parser.accept(','));
  parser.expect(';');
  return statements;
}

function declareType(parser: Parser, { text }: Token, type: CType, problem?: CProblem): void {
  if (type.kind === 'aggregate') type.aggregate.name ??= text;
  const opaque: CType = { kind: 'opaque', what: `the type \`${text}\`, with its attribute,`, size: 8 };
  parser.scope.names.set(text, { kind: 'typedef', type: problem ? opaque : type });
}

function declareFunction(parser: Parser, { text, span }: Token, type: FunctionType, base: Specifiers): CFunction {
  const { file } = parser.scope;
  const known = file.names.get(text);
  const entity: CFunction =
    known?.kind === 'function' ? known : { kind: 'function', name: text, span, type, internal: false };
  entity.internal ||= base.storage.has('static');
  for (const scope of [file, parser.scope]) scope.names.set(text, entity);
  return entity;
}

function define(parser: Parser, entity: CFunction, name: Token, type: FunctionType): void {
  if (parser.scope.outer) throw unsupported('a nested function', name.span);
  const body = parser.bracketed();
  // A driver that includes several sources may read a header with no guard more than once.
  if (entity.body && !isBuiltIn(entity.span) && spell(entity.body) !== spell(body)) throw definedTwice(name, entity);
  Object.assign(entity, { span: name.span, type, body });
}

function declareVariable(parser: Parser, name: Token, type: CType, { storage: words }: Specifiers): CVariable {
  const { scope } = parser;
  const linked = !scope.outer || words.has('extern');
  const storage = words.has('extern') ? 'extern' : linked || words.has('static') ? 'static' : 'automatic';
  const known = (linked ? scope.file : scope).names.get(name.text);
  if (known?.kind === 'variable' && (!linked || (known.initializer && parser.sees('='))))
    throw definedTwice(name, known);
  const variable: CVariable =
    known?.kind === 'variable' ? known : { kind: 'variable', name: name.text, span: name.span, type, storage };
  if (storage !== 'extern' || parser.sees('=')) variable.storage = linked ? 'static' : storage;
  if (type.kind === 'array' && type.length !== undefined) variable.type = type;
  if (words.has('_Thread_local') || words.has('__thread'))
    variable.problem = unsupported(`the thread-local variable \`${name.text}\``, name.span);
  if (linked) scope.file.names.set(name.text, variable);
  scope.names.set(name.text, variable);
  return variable;
}

/** Reads the initializer, which may settle the length of an array. */
export function initialize(parser: Parser, variable: CVariable): void {
  const value = (variable.initializer = initializer(parser));
  const { type } = variable;
  if (type.kind !== 'array' || type.length !== undefined) return;
  const length = caught(() => parser.oracle.lengthOf(type, value));
  if (length instanceof CProblem) variable.problem = length;
  else variable.type = { ...type, length };
}

function inferType(parser: Parser, variable: CVariable): void {
  const value = variable.initializer;
  if (!value || value.kind === 'list') return parser.fail('an initial value');
  const type = parser.oracle.typeOf(value);
  variable.type = type.kind === 'array' ? pointerTo(type.element) : { ...type, atomic: false };
}

function definedTwice({ text, span }: Token, first: CFunction | CVariable): CProblem {
  return new CProblem('duplicate', `\`${text}\` is defined twice`, span, [
    { message: 'the first is here', span: first.span },
  ]);
}
