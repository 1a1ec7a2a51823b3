// Times the verdict after a save under `verify --watch`, against a cold run.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { markdownTable } from '../markdown.js';
import { memory, programName, ratio, time } from './format.js';
import { hindsight, measureInTurn, median } from './measure.js';
import { watchMemory } from './memory.js';

const LAST_RETURN = /(?<=[;{}]\s*\n\s*)(?=return\b(?![^]*\breturn\b))/;

/** Each save moves every line, and adds or removes a variable. */
const edited = (text, save) =>
  '\n'.repeat(save) + (save % 2 ? text.replace(LAST_RETURN, `int spare = ${save}; `) : text);

async function measureSaves(contender, file, copy, saves) {
  const text = readFileSync(file, 'utf8');
  writeFileSync(copy, text);
  const [command, ...args] = contender.command([copy]);
  const child = execa(command, [...args, '-I', dirname(file), '--watch', '--json'], { reject: false, buffer: false });
  const verdicts = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const samples = [];
  await verdicts.next();
  for (let save = 1; save <= saves; save++) {
    const stopWatching = watchMemory(child.pid);
    const start = performance.now();
    writeFileSync(`${copy}.draft`, edited(text, save));
    renameSync(`${copy}.draft`, copy);
    const { value = '{ "verdict": "ended" }' } = await verdicts.next();
    samples.push({
      seconds: (performance.now() - start) / 1000,
      megabytes: stopWatching(),
      verdict: JSON.parse(value).verdict,
    });
  }
  child.kill();
  await child;
  return samples;
}

export async function watching(files, directory, options) {
  const rows = [['program', 'solver', 'cold', 'after a save', 'ratio', 'memory, first half', 'second half']];
  for (const file of files)
    for (const solver of options.solver) {
      const contender = hindsight(solver);
      const [cold] = await measureInTurn([{ contender, files: [file] }], options);
      const samples = await measureSaves(contender, file, join(directory, basename(file)), options.saves);
      const seconds = median(samples.map((sample) => sample.seconds));
      const verdict = [...new Set(samples.map((sample) => sample.verdict))].join(' or ');
      const half = Math.ceil(samples.length / 2);
      const peaks = [samples.slice(0, half), samples.slice(-half)].map((some) =>
        memory({ megabytes: Math.max(...some.map(({ megabytes }) => megabytes)) }),
      );
      rows.push([
        programName(file),
        solver,
        time(cold),
        time({ seconds, verdict }),
        ratio(seconds, cold.seconds),
        ...peaks,
      ]);
    }
  return `${markdownTable(rows)}\n\nThe time after a save is the median of ${options.saves}. Memory is the peak of all processes together.`;
}
