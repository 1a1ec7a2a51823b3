import type { Program } from '../program/program.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Source } from '../syntax/span.js';
import { compilerFor } from '../worker/front-end.js';
import { frontEndOptions, readInput } from './input.js';
import type { Input, ParseOptions } from './options.js';
import { validateInput, validateOptions } from './validate.js';

export interface ParseResult {
  /** Absent if the input could not be read. */
  readonly source?: Source;
  /** The files that a C program includes. */
  readonly included?: readonly Source[];
  /** Absent if there is an error among the diagnostics. */
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads a program and checks its syntax, names and types, on the caller's thread. */
export async function parse(input: Input, options: ParseOptions = {}): Promise<ParseResult> {
  validateOptions('parse', options);
  const { source, diagnostics } = readInput(validateInput(input));
  if (!source) return { diagnostics };
  const { program, files, ...compiled } = (await compilerFor(source.file))(source, frontEndOptions(options));
  return { source, included: files, program, diagnostics: [...diagnostics, ...compiled.diagnostics] };
}
