// Checks the annotations against the translated program, with the checkers of .hind files.
import type { Signature } from '../../program/check/checked.js';
import { collectSymbols } from '../../program/check/symbols.js';
import { BOOL, INT, type Type } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import type { Report } from '../../program/problem.js';
import type { Program } from '../../program/program.js';
import { withDefaultSpec } from '../../program/specification/defaults.js';
import { checkAnnotations } from '../../program/specification/specification.js';
import type { Tree } from '../../syntax/tree.js';
import type { Code } from '../lower/code.js';
import type { Storage } from '../translate/storage.js';
import type { Operation, Scalar } from './operations.js';

const typeOf = (scalar: Scalar): Type => (scalar === 'bool' ? BOOL : INT);

export function signatureOf({ name, callee: { span }, parameters, results }: Operation, code: Code): Signature {
  return {
    name,
    parameters: parameters.map((scalar, at) => ({
      name: code.parameters[at]!.name,
      type: typeOf(scalar),
      temporary: false,
    })),
    results: results.map(typeOf),
    declaration: {
      kind: 'function',
      inline: false,
      results: [],
      name: { text: name, span },
      parameters: [],
      body: { kind: 'block', statements: [], span },
      span,
    },
  };
}

export function specify(
  tree: Tree,
  storage: Storage,
  procedures: ReadonlyMap<Signature, Procedure>,
  infer: boolean,
  report: Report,
): Pick<Program, 'specification' | 'invariants' | 'hypotheses'> | undefined {
  const byName = <T extends { readonly name: string }>(items: Iterable<T>) =>
    new Map([...items].map((item) => [item.name, item]));
  const written = collectSymbols(tree, report);
  if (report.failed) return undefined;
  const declared = {
    ...written,
    structs: byName(storage.structs.values()),
    globals: byName(storage.globals.filter(({ name }) => !written.state.has(name))),
    functions: byName(procedures.keys()),
  };
  const symbols = report.attempt(() => withDefaultSpec(declared, () => false));
  if (!symbols) return undefined;
  const { invariants, hypotheses, specify } = checkAnnotations(tree, symbols, infer, report);
  return report.failed ? undefined : { specification: specify(procedures), invariants, hypotheses };
}
