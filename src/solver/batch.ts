import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Command, startGuarded } from './process.js';
import { type Solver, SolverError, type StartSolver } from './solver.js';

const ANSWERS = ['unsat', 'sat', 'unknown'] as const;
const LOGIC = /^\(set-logic \w+\)$/m;
const FRAME = /^\((set-logic \w+|set-info [^()]*|exit)\)$/gm;
/** Solvers also print statistics and warnings on stderr. */
const COMPLAINT = /error|fatal|exception|unsupported|panic|abort|fail(ed|ure)|segmentation/i;
const LONGEST_OUTPUT = 10_000;
const QUOTED_LENGTH = 300;

type Answer = (typeof ANSWERS)[number];

/** Solves standalone scripts with one `check-sat` each, one at a time. */
export type SolveScript = (script: string) => Promise<Answer>;

/** Anything beside the one answer, such as an error or a second answer, makes it worthless. */
function readAnswer(solver: string, output: string): Answer {
  const lines = output.split('\n').map((line) => line.trim());
  const text = lines.filter((line) => line && line !== 'success' && !line.startsWith(';')).join(' ');
  const answer = text === 'timeout' ? 'unknown' : ANSWERS.find((known) => known === text);
  if (answer) return answer;
  throw new SolverError(text ? `${solver} printed: ${text.slice(0, QUOTED_LENGTH)}` : `${solver} gave no answer`);
}

/** Keeps one process, and gives each script a scope of its own, which is much faster than a reset. */
export function sessionSolver(startSolver: StartSolver): SolveScript {
  let solver: Solver | undefined;
  let current: string | undefined;
  return async (script) => {
    const [logic = ''] = LOGIC.exec(script) ?? [];
    const setUp = logic === current ? '' : `${solver ? '(reset)\n' : ''}${logic}`;
    current = logic;
    solver ??= startSolver();
    return readAnswer(solver.name, await solver.send(`${setUp}(push 1)\n${script.replace(FRAME, '')}\n(pop 1)`));
  };
}

/** Splits at spaces outside quotes. Nothing is expanded. */
export function splitCommand(line: string): Command {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const [file = '', ...args] = words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  return { file, args };
}

async function runOnce(command: Command, script: string, signal: AbortSignal): Promise<Answer> {
  const { child, ended, kill } = startGuarded(command);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      if (output[stream].length < LONGEST_OUTPUT) output[stream] += chunk;
      else if (stream === 'stdout') kill();
      else if (!COMPLAINT.test(output.stderr)) output.stderr = output.stderr.slice(-QUOTED_LENGTH) + chunk;
    });
  child.stdin.end(script);
  signal.addEventListener('abort', kill);
  const how = await ended;
  signal.removeEventListener('abort', kill);
  signal.throwIfAborted();
  if (child.exitCode === 0 && COMPLAINT.test(output.stderr))
    throw new SolverError(`${command.file} printed: ${output.stderr.trim().slice(0, QUOTED_LENGTH)}`);
  if (child.exitCode === 0) return readAnswer(command.file, output.stdout);
  const said = `${output.stdout} ${output.stderr}`.trim().slice(0, QUOTED_LENGTH);
  throw new SolverError(`${command.file} ${how}${said && `: ${said}`}`);
}

/** Runs a command for each script. It gets a file in place of `{}` or else last, and the same text as its input. */
export function commandSolver({ file, args }: Command, signal: AbortSignal): SolveScript {
  const template = args.some((arg) => arg.includes('{}')) ? args : [...args, '{}'];
  return async (script) => {
    signal.throwIfAborted();
    const directory = mkdtempSync(join(tmpdir(), 'hindsight-'));
    try {
      const path = join(directory, 'condition.smt2');
      writeFileSync(path, script);
      return await runOnce({ file, args: template.map((arg) => arg.replaceAll('{}', () => path)) }, script, signal);
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  };
}
