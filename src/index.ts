export { check } from './api/check.js';
export { emit } from './api/emit.js';
export { explain } from './api/explain.js';
export { OptionError } from './api/options.js';
export type {
  CheckOptions,
  EmitOptions,
  ExplainOptions,
  Input,
  ParseOptions,
  Progress,
  RunOptions,
  VerifyOptions,
} from './api/options.js';
export { parse, type ParseResult } from './api/parse.js';
export { verify } from './api/verify.js';
export type { Condition, EmitFormat, Manifest } from './emit/manifest.js';
export type { ConditionDetail, ConditionSummary, Explanation } from './explain/explanation.js';
export type { Call, Counterexample, Step } from './explore/trace/counterexample.js';
export type { Bounds, SearchResult } from './explore/search.js';
export type { Program } from './program/program.js';
export type {
  CheckResult,
  EmitResult,
  ExplainResult,
  Message,
  Obligation,
  Result,
  Stats,
  Verdict,
  VerifyResult,
} from './report/result.js';
export type { SolverName } from './solver/solver.js';
export type { Diagnostic, Note } from './syntax/diagnostic.js';
export type { Position, Source, Span } from './syntax/span.js';
