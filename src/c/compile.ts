// A C file to a checked program. docs/c.md has the subset and the way through the rooms of this folder.
import { INITIALIZER } from '../program/check/functions.js';
import { declarationsOf } from '../program/check/symbols.js';
import { Report } from '../program/problem.js';
import type { Program } from '../program/program.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Source } from '../syntax/span.js';
import { analyze } from './analysis/analyze.js';
import { parseAnnotations } from './interface/annotations.js';
import { conventionalOperations, specifiedOperations } from './interface/operations.js';
import { findSetUp, runSetUp } from './interface/set-up.js';
import { signatureOf, specify } from './interface/specification.js';
import { lowerOperation } from './interface/wrapper.js';
import type { Code } from './lower/code.js';
import { oracleFor } from './lower/oracle.js';
import { integerOf } from './memory/constants.js';
import { parseUnit } from './parse/unit.js';
import { isBuiltIn } from './preprocess/headers.js';
import { Preprocessor, type PreprocessOptions } from './preprocess/preprocess.js';
import { caught, CProblem, distinct, type CCode } from './problem.js';
import { LazyLinker } from './setup/linker.js';
import { Translation } from './translate/translation.js';
import { numeric } from './types/types.js';

export interface CompileCOptions extends PreprocessOptions {
  /** Whether a weak compare-and-exchange may fail although the place holds the expected value. */
  readonly spurious: boolean;
  readonly infer: boolean;
}

export interface CompileCResult {
  /** Present unless some diagnostic is an error. */
  readonly program?: Program;
  readonly diagnostics: Diagnostic<CCode>[];
  /** The included files that were read. */
  readonly files: Source[];
  /** Clauses that complete "Assumes that ...". */
  readonly assumptions: string[];
  /** The functions that neither an operation nor the set-up reaches. */
  readonly leftOut: string[];
}

type Outcome = Partial<Omit<CompileCResult, 'files'>>;

const refused = (problems: readonly CProblem[]): Outcome => ({
  diagnostics: problems.map(({ diagnostic }) => diagnostic),
});

export function compileC(source: Source, options: CompileCOptions): CompileCResult {
  const preprocessor = new Preprocessor(source, options);
  const result = caught(() => compileUnit(source, options, preprocessor));
  const { diagnostics = [], ...outcome } = result instanceof CProblem ? refused([result]) : result;
  const missing = [...preprocessor.unknownHeaders].map((name) => ({
    message: `<${name}> is not built in and was not found; -I can name its folder`,
  }));
  const reported = distinct(diagnostics).map((one, at) =>
    at === 0 && !outcome.program && missing.length > 0 ? { ...one, notes: [...(one.notes ?? []), ...missing] } : one,
  );
  const files = [...preprocessor.files.values()].map((file) => file.source);
  return { assumptions: [], leftOut: [], ...outcome, diagnostics: reported, files };
}

function compileUnit(source: Source, { spurious, infer }: CompileCOptions, preprocessor: Preprocessor): Outcome {
  const unit = parseUnit(preprocessor.run(), oracleFor({ main: source, spurious }));
  if (unit.problems.length > 0) return refused(unit.problems);
  const tree = parseAnnotations(unit);
  const [spec] = declarationsOf(tree.declarations, 'spec');
  const { family, operations } = spec
    ? { family: undefined, operations: specifiedOperations(spec, unit.functions) }
    : conventionalOperations(unit.functions);
  const setUp = findSetUp(operations, unit.functions);

  const linker = new LazyLinker(source, spurious, unit);
  const handle = caught(() => runSetUp(setUp, linker, operations[0]!));
  const lowered = operations.map((operation) =>
    caught(() => lowerOperation(operation, handle instanceof CProblem ? integerOf(0) : handle, linker)),
  );
  const codes = lowered.filter((code): code is Code => !(code instanceof CProblem));
  const faults = [handle, ...lowered].filter((one) => one instanceof CProblem);
  if (faults.length > 0)
    return refused([...faults, ...linker.refusalsIn(codes, handle instanceof CProblem ? setUp.callee : undefined)]);

  const collections = spec ? declarationsOf(spec.items, 'variables').map(({ type }) => type.name) : [family];
  const key = collections.some((name) => name === 'set' || name === 'map')
    ? codes.flatMap(({ parameters }) => parameters[0] ?? [])[0]
    : undefined;
  const keyType = key && { ...numeric(key.type), ...(key.type.kind === 'pointer' && { signed: true }) };
  const mentioned = new Set(unit.annotations.filter((_, at, all) => all[at - 1]?.text !== '.').map(({ text }) => text));
  for (const entity of [...mentioned].map((name) => unit.scope.find(name)))
    if (entity?.kind === 'variable' && entity.storage === 'static') linker.addressOf(entity);
  const translation = new Translation(analyze(codes, linker, keyType), linker.heap, keyType, mentioned);
  const procedures = translation.operations(operations.map((operation, at) => signatureOf(operation, codes[at]!)));
  if (translation.problems.length > 0) return refused([...translation.problems, ...linker.refusalsIn(codes)]);
  const initializer = translation.initializer(INITIALIZER, (setUp.callee ?? operations[0]!.callee).span);

  const { storage, limits } = translation;
  const report = new Report();
  const specified = specify(tree, storage, procedures, infer, report);
  if (!specified) return { diagnostics: report.diagnostics };
  // The checkers know an operation by its name in the specification, and the user by its name in C.
  [...procedures.values()].forEach((procedure, at) => Object.assign(procedure, { name: operations[at]!.callee.name }));
  const unknown = [...preprocessor.unknownHeaders].map((name) => `<${name}>`);
  return {
    program: {
      ...{
        source,
        structs: [...storage.structs.values()],
        globals: storage.globals,
        constants: preprocessor.adjustable,
      },
      ...{ initializer, operations: [...procedures.values()], ...specified },
    },
    diagnostics: report.diagnostics,
    assumptions: [
      setUp.callee ? `\`${setUp.callee.name}\` sets the structure up` : 'the structure needs no set-up function',
      ...(keyType ? [`keys lie strictly between ${limits.low} and ${limits.high}`] : []),
      ...(translation.usesHash ? ['the hash function may be any fixed function'] : []),
      ...(unknown.length > 0 ? [`the code uses no macro of ${unknown.join(', ')}, which could not be found`] : []),
    ],
    leftOut: unit.functions
      .filter((one) => !linker.definitions.has(one) && !isBuiltIn(one.span) && !(one.span.source && one.internal))
      .map(({ name }) => name),
  };
}
