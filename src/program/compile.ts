import type { Diagnostic } from '../syntax/diagnostic.js';
import { parse } from '../syntax/parse.js';
import type { SyntaxCode } from '../syntax/problem.js';
import type { Source } from '../syntax/span.js';
import type { Tree } from '../syntax/tree.js';
import { collectAttachments, withGhostFields } from './check/attachments.js';
import { CallGraph } from './check/call-graph.js';
import { warnWhereCDiffers } from './check/unlike-c.js';
import type { Defines } from './check/constants.js';
import { checkFunctions, INITIALIZER, withInitializer } from './check/functions.js';
import { warnOfBareImplications } from './check/precedence.js';
import { collectSymbols, integerConstants } from './check/symbols.js';
import type { Global, Variable } from './declarations.js';
import { LocalArrays } from './lower/local-arrays.js';
import { lowerProcedure } from './lower/procedure.js';
import { Report, type ProgramCode } from './problem.js';
import type { Program } from './program.js';
import { withDefaultSpec } from './specification/defaults.js';
import { findOperations } from './specification/operations.js';
import { checkAnnotations } from './specification/specification.js';

export type CompileCode = SyntaxCode | ProgramCode;

export interface CompileOptions {
  /** Whether a `CAS` may fail although its places hold the expected values. */
  readonly spurious: boolean;
  /** Drops the invariants, `@contains` and `@outflow` of a set, after checking them. */
  readonly infer: boolean;
  /** Overrides the values of constants. A name that is no constant is an error. */
  readonly defines?: Defines;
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
  const program = report.attempt(() =>
    checkAndLower(source, withInitializer(withGhostFields(tree, report)), options, report),
  );
  if (program) warnWhereCDiffers(tree, program, report);
  report.diagnostics.sort(({ span: { start: a } }, { span: { start: b } }) => a.line - b.line || a.column - b.column);
  return { ...(program && { program }), diagnostics: report.diagnostics };
}

function checkAndLower(
  source: Source,
  tree: Tree,
  { spurious, infer, defines }: CompileOptions,
  report: Report,
): Program | undefined {
  const declared = collectSymbols(tree, report, defines);
  const initializer = declared.functions.get(INITIALIZER);
  if (report.failed || !initializer) return undefined;
  const calls = report.attempt(() => new CallGraph(declared.functions));
  const symbols = calls && report.attempt(() => withDefaultSpec(declared, (signature) => calls.isCalled(signature)));
  if (!calls || !symbols) return undefined;
  const bodies = checkFunctions(symbols, report, collectAttachments(tree, report));
  const operations = findOperations(symbols, calls, report);
  report.attempt(() => calls.rejectOversized([initializer, ...operations]));

  const written = new Set(
    [...calls.reachableFrom(operations)].flatMap((signature) => [...(bodies.get(signature)?.written ?? [])]),
  );
  for (const global of symbols.globals.values()) global.constant = !written.has(global);

  const { invariants, hypotheses, flowIsWritten, specify } = checkAnnotations(tree, symbols, infer, report);
  if (report.failed) return undefined;

  const globals: Global[] = [...symbols.globals.values()];
  const localArrays = new LocalArrays([...symbols.structs.values()]);
  const environment = {
    bodies,
    calls,
    varying: new Set<Variable>(),
    lines: source.text.split('\n'),
    spurious,
    flowIsWritten,
    localArrays,
  };
  const procedures = new Map(operations.map((signature) => [signature, lowerProcedure(signature, environment)]));
  const setUp = lowerProcedure(initializer, environment);
  return {
    source,
    structs: localArrays.structs,
    globals,
    constants: integerConstants(tree, symbols),
    initializer: setUp,
    operations: [...procedures.values()],
    specification: specify(procedures),
    invariants,
    hypotheses,
  };
}
