import type { Diagnostic } from '../syntax/diagnostic.js';
import { parse } from '../syntax/parse.js';
import type { SyntaxCode } from '../syntax/problem.js';
import type { Source } from '../syntax/span.js';
import type { Tree } from '../syntax/tree.js';
import { CallGraph } from './check/call-graph.js';
import { checkFunctions, INITIALIZER, withInitializer } from './check/functions.js';
import { warnOfBareImplications } from './check/precedence.js';
import { collectSymbols } from './check/symbols.js';
import type { Field, Global } from './declarations.js';
import { lowerProcedure } from './lower/procedure.js';
import { Report, type ProgramCode } from './problem.js';
import type { Program } from './program.js';
import { findOperations } from './specification/operations.js';
import { checkAnnotations } from './specification/specification.js';
import { findSpinLocks, holderOf, type SpinLock } from './spin-locks.js';

export type CompileCode = SyntaxCode | ProgramCode;

export interface CompileOptions {
  /** Whether a `CAS` may fail although its places hold the expected values. */
  readonly spurious: boolean;
  /** Drops the invariants, `@contains` and `@outflow` of a set, after checking them. */
  readonly infer: boolean;
}

export interface CompileResult {
  /** Present unless some diagnostic is an error. */
  readonly program?: Program;
  readonly diagnostics: Diagnostic<CompileCode>[];
}

export function compile(source: Source, options: CompileOptions): CompileResult {
  const { tree, diagnostics } = parse(source);
  if (!tree) return { diagnostics };
  const report = new Report();
  warnOfBareImplications(tree, report);
  const program = checkAndLower(source, withInitializer(tree), options, report);
  report.diagnostics.sort(({ span: { start: a } }, { span: { start: b } }) => a.line - b.line || a.column - b.column);
  return { ...(program && { program }), diagnostics: report.diagnostics };
}

function checkAndLower(
  source: Source,
  tree: Tree,
  { spurious, infer }: CompileOptions,
  report: Report,
): Program | undefined {
  const symbols = collectSymbols(tree, report);
  const initializer = symbols.functions.get(INITIALIZER);
  if (report.failed || !initializer) return undefined;
  const bodies = checkFunctions(symbols, report);
  const calls = report.attempt(() => new CallGraph(symbols.functions));
  if (!calls) return undefined;
  const operations = findOperations(symbols, calls, report);
  report.attempt(() => calls.rejectOversized([initializer, ...operations]));

  const written = new Set(
    [...calls.reachableFrom(operations)].flatMap((signature) => [...(bodies.get(signature)?.written ?? [])]),
  );
  for (const global of symbols.globals.values()) global.constant = !written.has(global);

  const { invariants, hypotheses, flowIsWritten, specify } = checkAnnotations(tree, symbols, infer, report);
  if (report.failed) return undefined;

  const globals: Global[] = [...symbols.globals.values()];
  const spinLocks = new Map<Field | Global, SpinLock>();
  const environment = { bodies, lines: source.text.split('\n'), spurious, flowIsWritten, spinLocks };
  const lowerOperations = () =>
    new Map(operations.map((signature) => [signature, lowerProcedure(signature, environment)]));
  let procedures = lowerOperations();
  for (const [lock, taken] of findSpinLocks([...procedures.values()])) {
    const siblings = ('struct' in lock ? lock.struct.fields : globals) as (Field | Global)[];
    const holder = holderOf(lock, siblings);
    siblings.push(holder);
    spinLocks.set(lock, { taken, holder });
  }
  if (spinLocks.size > 0) procedures = lowerOperations();
  return {
    source,
    structs: [...symbols.structs.values()],
    globals,
    initializer: lowerProcedure(initializer, environment),
    operations: [...procedures.values()],
    specification: specify(procedures),
    invariants,
    hypotheses,
  };
}
