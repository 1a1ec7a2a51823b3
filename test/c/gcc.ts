import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe } from '../../src/c/types/types.js';
import { conventionalOperations, specifiedOperations } from '../../src/c/interface/operations.js';
import { parseAnnotations } from '../../src/c/interface/annotations.js';
import { findSetUp } from '../../src/c/interface/set-up.js';
import { oracleFor } from '../../src/c/lower/oracle.js';
import { parseUnit } from '../../src/c/parse/unit.js';
import { Preprocessor } from '../../src/c/preprocess/preprocess.js';

/** The lines that gcc's build of the text prints. */
export function runWithGcc(directory, text) {
  const [source, program] = [join(directory, 'main.c'), join(directory, 'main')];
  writeFileSync(source, text);
  execaSync('gcc', ['-w', '-std=gnu11', '-mcx16', '-pthread', source, '-o', program, '-latomic']);
  return execaSync(program, { timeout: 20_000 }).stdout.split('\n');
}

/** A `main` that sets the structure up, makes the calls, and prints the results of each on a line. */
export function mainFor(source, calls) {
  const unit = parseUnit(new Preprocessor(source, {}).run(), oracleFor({ main: source, spurious: true }));
  const spec = parseAnnotations(unit).declarations.find(({ kind }) => kind === 'spec');
  const operations = spec
    ? specifiedOperations(spec, unit.functions)
    : conventionalOperations(unit.functions).operations;
  const { callee, style } = findSetUp(operations, unit.functions);
  const setUp =
    callee &&
    { globals: `${callee.name}();`, result: `handle = ${callee.name}();`, 'in-place': `${callee.name}(handle);` }[
      style
    ];
  const lines = calls.map(({ name, args }) => {
    const { handle, results, callee } = operations.find((operation) => operation.callee.name === name);
    const out = results.length > 1 && describe(callee.type.parameters.at(-1).type.to);
    const call = `${name}(${[...(handle ? ['handle'] : []), ...args.map((value) => `${value}L`), ...(out ? ['&out'] : [])]})`;
    if (out) return `{ ${out} out; if (${call}) printf("1,%ld\\n", (long)out); else puts("0,0"); }`;
    return results.length === 0
      ? `${call}; puts("");`
      : `printf("%ld\\n", (long)${results[0] === 'bool' ? '!!' : ''}${call});`;
  });
  return `#include <stdio.h>\nint main(void) { static long memory[512]; void *handle = memory; ${setUp ?? ''}\n${lines.join('\n')}\nputs("end"); }`;
}
