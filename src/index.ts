export { check } from './api/check.js';
export { emit } from './api/emit.js';
export { explain } from './api/explain.js';
export type {
  CheckOptions,
  EmitOptions,
  ExplainOptions,
  Input,
  ParseOptions,
  Path,
  Progress,
  ProofOptions,
  RunOptions,
  VerifyOptions,
} from './api/options.js';
export { parse, type ParseResult } from './api/parse.js';
export { OptionError } from './api/validate.js';
export { verify } from './api/verify.js';
export { Workspace } from './api/workspace.js';
export type { Condition, EmitFormat, Manifest } from './emit/manifest.js';
export type { Reason } from './prove/attempt.js';
export type { ConditionDetail, ConditionSummary, Explanation } from './explain/explanation.js';
export type { Call, Counterexample, Step } from './explore/trace/counterexample.js';
export type { Bounds, SearchResult } from './explore/search.js';
export type { Program } from './program/program.js';
export type {
  CheckResult,
  Claim,
  EmitResult,
  ExplainResult,
  Message,
  Obligation,
  Result,
  SpecificationName,
  Stats,
  Verdict,
  VerifyResult,
} from './report/result.js';
export type { SolverName } from './solver/solver.js';
export type { Diagnostic, Note } from './syntax/diagnostic.js';
export type { Position, Source, Span } from './syntax/span.js';
