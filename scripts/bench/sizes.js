// Times programs with several values of one constant.
import { InputError, loadProgram } from '../inputs.js';
import { markdownTable } from '../markdown.js';
import { programName, ratio, time } from './format.js';
import { hindsight, measureInTurn } from './measure.js';

export async function sizes(files, options) {
  const [name, list] = options.sizes.split('=');
  const values = list.split(',');
  const sized = files.filter((file) => loadProgram(file).constants?.has(name));
  if (sized.length === 0) throw new InputError(`none of the programs has a constant ${name}`);
  const rows = [['program', 'solver', ...values.map((value) => `${name}=${value}`), 'last over first']];
  for (const file of sized)
    for (const solver of options.solver) {
      const trials = values.map((value) => ({
        contender: hindsight(solver, ['-D', `${name}=${value}`]),
        files: [file],
      }));
      const results = await measureInTurn(trials, options);
      rows.push([
        programName(file),
        solver,
        ...results.map(time),
        ratio(results[values.length - 1].seconds, results[0].seconds),
      ]);
    }
  return markdownTable(rows);
}
