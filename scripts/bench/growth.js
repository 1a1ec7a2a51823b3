import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { markdownTable } from '../markdown.js';
import { memory, ratio, time } from './format.js';
import { FAMILIES } from './generate.js';
import { hindsight, measureInTurn } from './measure.js';

export async function growth(directory, options) {
  const rows = [['program', 'solver', 'size', 'time', 'memory', 'size ratio', 'time ratio']];
  for (const { name, sizes, text } of FAMILIES) {
    const files = sizes.map((size) => join(directory, `${name.replaceAll(' ', '-')}-${size}.hind`));
    files.forEach((file, index) => writeFileSync(file, text(sizes[index])));
    for (const solver of options.solver) {
      const trials = files.map((file) => ({ contender: hindsight(solver), files: [file] }));
      const results = await measureInTurn(trials, options);
      for (const [index, result] of results.entries()) {
        const ratios = [ratio(sizes[index], sizes[0]), ratio(result.seconds, results[0].seconds)];
        rows.push([name, solver, sizes[index], time(result), memory(result), ...ratios]);
      }
    }
  }
  return `${markdownTable(rows)}\n\nRatios are over the smallest program of the same kind.`;
}
