import { availableParallelism, cpus, totalmem } from 'node:os';
import { parse } from 'node:path';
import { execaSync } from 'execa';
import { SUCCESS } from './measure.js';

export const programName = (file) => parse(file).name;

export const ratio = (numerator, denominator) => `${(numerator / denominator).toFixed(2)}×`;

/** A time that did not end in a proof never stands without its verdict. */
export const time = ({ seconds, verdict }) => `${seconds.toFixed(2)} s${verdict === SUCCESS ? '' : ` (${verdict})`}`;

export const memory = ({ megabytes }) => (Number.isNaN(megabytes) ? 'n/a' : `${Math.round(megabytes)} MB`);

export function describeSetting({ runs, solver }) {
  const machine = `${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores`;
  const software = [process.platform, `Node ${process.versions.node}`];
  for (const name of solver.filter((name) => name !== 'wasm')) {
    const version = /\d+(\.\d+)+/.exec(execaSync(name, ['--version']).stdout);
    software.push(`${name} ${version?.[0] ?? ''}`.trim());
  }
  return [
    `${runs === 1 ? 'One run' : `Medians of ${runs} runs`} of the whole process.`,
    `${machine}, ${Math.round(totalmem() / 2 ** 30)} GB; ${software.join(', ')}.`,
  ].join(' ');
}
