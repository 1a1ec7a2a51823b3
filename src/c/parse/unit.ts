// A whole file. Bodies of functions are only bracketed here, so that code which is never reached may be anything.
import type { Token } from '../preprocess/tokens.js';
import { caught, CProblem } from '../problem.js';
import { declaration } from './declarations.js';
import { Parser, Scope, type Oracle } from './parser.js';
import { block } from './statements.js';
import type { CFunction, CVariable, Definition } from './tree.js';

export interface Unit {
  /** Those with a body, in the order of their declarations. */
  readonly functions: readonly CFunction[];
  readonly scope: Scope;
  /** The tokens of all annotations. */
  readonly annotations: readonly Token[];
  readonly problems: readonly CProblem[];
}

const MAX_PROBLEMS = 20;

export function parseUnit(tokens: readonly Token[], oracle: Oracle): Unit {
  const scope = new Scope();
  const parser = new Parser(tokens, scope, oracle);
  const annotations: (readonly Token[])[] = [];
  const problems: CProblem[] = [];
  while (parser.peek().kind !== 'end' && problems.length < MAX_PROBLEMS) {
    const start = parser.at;
    if (parser.peek().inner) annotations.push(parser.next().inner!);
    else if (!parser.accept(';')) {
      const result = caught(() => declaration(parser));
      if (!(result instanceof CProblem)) continue;
      problems.push(result);
      if (caught(() => skipDeclaration(parser, start)) instanceof CProblem) break;
    }
  }
  const functions = [...scope.names.values()].filter((one): one is CFunction => one.kind === 'function' && !!one.body);
  const inner = functions.flatMap(({ body }) => body!.filter(({ kind }) => kind === 'annotation'));
  for (const { span } of inner)
    problems.push(new CProblem('misplaced', 'an annotation cannot stand inside a function', span));
  return { functions, scope, annotations: annotations.flat(), problems };
}

function skipDeclaration(parser: Parser, start: number): void {
  parser.at = start;
  while (parser.peek().kind !== 'end' && !parser.accept(';')) {
    const isBody = parser.sees('{') && parser.peek(-1).text === ')';
    if (parser.sees('{', '(')) parser.bracketed();
    else parser.next();
    if (isBody) return;
  }
}

export function parseDefinition({ body = [], type }: CFunction, unit: Unit, oracle: Oracle): Definition {
  const scope = new Scope(unit.scope);
  const parameters = type.parameters.map(({ name = '', type, span }) => {
    const variable: CVariable = { kind: 'variable', name, type, span, storage: 'automatic' };
    scope.names.set(name, variable);
    return variable;
  });
  return { parameters, body: block(new Parser(body, scope, oracle)) };
}
