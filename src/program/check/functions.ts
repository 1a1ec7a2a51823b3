import { START_OF_FILE } from '../../syntax/problem.js';
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ProgramProblem, type Report } from '../problem.js';
import { checkBody } from './bodies.js';
import type { Body, Signature } from './checked.js';
import type { Context } from './scope.js';
import { declarationsOf, topLevel, variablesIn, type Symbols } from './symbols.js';

export const INITIALIZER = '__init__';

/** Moves the initial values of globals to the start of `__init__`, which it adds if there is none. */
export function withInitializer({ declarations }: tree.Tree): tree.Tree {
  const prologue = variablesIn(declarations)
    .flatMap((group) => group.declarators)
    .flatMap(({ name, initial, elements, span }): tree.Statement[] => {
      if (elements) return [{ kind: 'fill', array: name, elements, span }];
      return initial ? [{ kind: 'assign', targets: [{ kind: 'name', ...name }], value: initial, span }] : [];
    });
  const written = declarationsOf(declarations, 'function').find(({ name }) => name.text === INITIALIZER);
  const original = written ?? emptyInitializer(declarationsOf(declarations, 'variables')[0]?.span ?? START_OF_FILE);
  const initializer = {
    ...original,
    body: { ...original.body, statements: [...prologue, ...original.body.statements] },
  };
  if (!written) return { declarations: [...declarations, initializer] };
  return { declarations: declarations.map((declaration) => (declaration === written ? initializer : declaration)) };
}

function emptyInitializer(span: Span): tree.FunctionDeclaration {
  const body = { kind: 'block', statements: [], span } as const;
  return {
    kind: 'function',
    inline: false,
    results: [],
    name: { text: INITIALIZER, span },
    parameters: [],
    body,
    span,
  };
}

export function checkFunctions(symbols: Symbols, report: Report, attached: Context['attached']): Map<Signature, Body> {
  const bodies = new Map<Signature, Body>();
  const context = { ...topLevel(symbols), attached };
  for (const signature of symbols.functions.values()) {
    report.attempt(() => {
      const isInitializer = signature.name === INITIALIZER;
      if (isInitializer && signature.parameters.length + signature.results.length > 0) {
        throw new ProgramProblem(
          'bad-operation',
          'expected the signature `void __init__()`',
          signature.declaration.name.span,
        );
      }
      bodies.set(signature, checkBody(signature, context));
    });
  }
  return bodies;
}
