import type { Program } from '../program/program.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Source } from '../syntax/span.js';
import type { Input, ParseOptions } from './options.js';

export interface ParseResult {
  /** Absent if the input could not be read. */
  readonly source?: Source;
  /** Absent if there is an error among the diagnostics. */
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads a program and checks its syntax, names and types. */
export async function parse(input: Input, { spurious = true, infer = false }: ParseOptions = {}): Promise<ParseResult> {
  const { decodeSource, readSource } = await import('../syntax/source.js');
  const { compile } = await import('../program/compile.js');
  const { source, diagnostics } =
    typeof input === 'string' ? readSource(input) : decodeSource(input.file, Buffer.from(input.text));
  if (!source) return { diagnostics };
  const compiled = compile(source, { spurious, infer });
  return { source, program: compiled.program, diagnostics: [...diagnostics, ...compiled.diagnostics] };
}
