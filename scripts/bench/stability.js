import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isC } from '#built/syntax/source.js';
import { loadProgram } from '../inputs.js';
import { markdownTable } from '../markdown.js';
import { renamed, reordered } from './disguise.js';
import { programName, ratio, time } from './format.js';
import { hindsight, measureInTurn } from './measure.js';

const DISGUISES = { renamed, reordered };
const SEEDS = [1, 2];

/** The report, and whether every verdict stayed the same. */
export async function stability(files, directory, options) {
  const rows = [['program', 'solver', 'original', ...Object.keys(DISGUISES), ...SEEDS.map((seed) => `seed ${seed}`)]];
  let changedVerdicts = 0;
  let largestFactor = 1;
  for (const file of files) {
    const program = loadProgram(file);
    const disguised = Object.entries(DISGUISES).map(([name, disguise]) => {
      // There is no tree of a C file to rewrite, so these columns only repeat its run.
      if (isC(file)) return file;
      const copy = join(directory, `${programName(file)}-${name}.hind`);
      writeFileSync(copy, disguise(program));
      return copy;
    });
    for (const solver of options.solver) {
      const trials = [
        ...[file, ...disguised].map((file) => ({ contender: hindsight(solver), files: [file] })),
        ...SEEDS.map((seed) => ({ contender: hindsight(solver, ['--seed', String(seed)]), files: [file] })),
      ];
      const [original, ...variants] = await measureInTurn(trials, options);
      const cells = variants.map(({ seconds, verdict }) => {
        largestFactor = Math.max(largestFactor, seconds / original.seconds, original.seconds / seconds);
        if (verdict === original.verdict) return ratio(seconds, original.seconds);
        changedVerdicts++;
        return `${ratio(seconds, original.seconds)} (${verdict})`;
      });
      rows.push([programName(file), solver, time(original), ...cells]);
    }
  }
  const summary = `Verdicts changed: ${changedVerdicts}. Largest change in time, either way: ${ratio(largestFactor, 1)}.`;
  return { report: `${markdownTable(rows)}\n\n${summary}`, stable: changedVerdicts === 0 };
}
