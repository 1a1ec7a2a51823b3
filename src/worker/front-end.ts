// Chooses the language by the name of the file.
import type { CompileOptions } from '../program/compile.js';
import type { Program } from '../program/program.js';
import { isC } from '../syntax/source.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Source } from '../syntax/span.js';

export interface FrontEndOptions extends CompileOptions {
  readonly defines: Readonly<Record<string, string>>;
  readonly includePaths: readonly string[];
}

export interface Compiled {
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
  /** The files that it includes, as far as they were read. */
  readonly files?: readonly Source[];
  /** Each completes "Assumes that ...". */
  readonly assumptions?: readonly string[];
  /** The functions that no operation reaches. */
  readonly leftOut?: readonly string[];
}

export type Compiler = (source: Source, options: FrontEndOptions) => Compiled;

export async function compilerFor(file: string): Promise<Compiler> {
  if (isC(file)) return (await import('../c/compile.js')).compileC;
  return (await import('../program/compile.js')).compile;
}
