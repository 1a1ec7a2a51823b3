// Runs the commands in the `console` blocks of docs/tutorial.md, and rewrites their output. With --print it writes the
// page to stdout instead. A fence may say omit="FROM..TO": that leaves out the lines from the one that starts with FROM
// up to the next that starts with TO.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PAGE = join(ROOT, 'docs/tutorial.md');
const PROGRAMS = 'fixtures/tutorial';
const BLOCK = /^```console(.*)\n([^]*?)^```$/gm;

function execute(command, cwd) {
  const [program, ...args] = command.split(' ');
  const options = /** @type {const} */ ({
    cwd,
    all: true,
    reject: false,
    stdin: 'ignore',
    env: { NO_COLOR: '1', HINDSIGHT_CACHE: 'off' },
  });
  if (!command.startsWith('npx hindsight ')) return String(execaSync(program, args, options).all);
  // The lock file fixes the embedded solver's version, and with it the output.
  const words = [join(ROOT, 'dist/cli/main.js'), ...args.slice(1), '--solver', 'wasm'];
  return String(execaSync(process.execPath, words, options).all)
    .replace(/\(\d+\.\d s\)$/m, '(… s)')
    .replace(/(?<!has )\b(\d+ of )?\d+ (conditions|files)\b/g, (_, some, noun) => `${some ? '… of ' : ''}… ${noun}`);
}

function omit(lines, [, from, to]) {
  const first = lines.findIndex((line) => line.trim().startsWith(from));
  const next = lines.findIndex((line, index) => index > first && line.trim().startsWith(to));
  if (first < 0 || next < 0) throw new Error(`no lines from "${from}" to "${to}" in:\n${lines.join('\n')}`);
  return lines.toSpliced(first, next - first, '…');
}

function refresh(attributes, body, cwd) {
  const commands = body.split('\n').filter((line) => line.startsWith('$ '));
  const lines = commands.flatMap((command) => [command, ...execute(command.slice(2), cwd).split('\n')]);
  const shown = [...attributes.matchAll(/omit="(.*?)\.\.(.*?)"/g)].reduce(omit, lines);
  return ['```console' + attributes, ...shown.map((line) => line.trimEnd()), '```'].join('\n');
}

const directory = mkdtempSync(join(tmpdir(), 'hindsight-tutorial-'));
try {
  cpSync(join(ROOT, PROGRAMS), join(directory, PROGRAMS), { recursive: true });
  const page = readFileSync(PAGE, 'utf8').replace(BLOCK, (_, attributes, body) => refresh(attributes, body, directory));
  if (process.argv.includes('--print')) process.stdout.write(page);
  else writeFileSync(PAGE, page);
} finally {
  rmSync(directory, { recursive: true, force: true });
}
