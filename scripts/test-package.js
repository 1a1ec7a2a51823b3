// Installs the package outside the checkout, from a tarball and from git, and uses each copy as a user would.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { execa } from 'execa';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PROGRAM = 'node_modules/hindsight/fixtures/verified/lazy-list.hind';
const CLIENT = `
import { verify, type Verdict, Workspace } from 'hindsight';
const workspace = new Workspace();
const verdict: Verdict = (await verify('${PROGRAM}', { solver: 'wasm', workspace })).verdict;
await workspace.close();
console.log(verdict);
`;

const npm = (cwd, ...args) => execa('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], { cwd });

/** A repository with the working tree's files, so that uncommitted changes are tried too. */
async function snapshot(directory) {
  const { stdout } = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const file of stdout.split('\0'))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(directory, file));
  const git = (...args) => execa('git', ['-c', 'user.name=test', '-c', 'user.email=', ...args], { cwd: directory });
  await git('init', '-q');
  await git('add', '-A');
  await git('commit', '-qm', 'Snapshot', '--no-gpg-sign', '--no-verify');
}

async function tryInstalling(cwd, specifier) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  await npm(cwd, 'install', specifier);
  const command = await execa('node_modules/.bin/hindsight', ['verify', PROGRAM, '--solver', 'wasm', '--json'], {
    cwd,
  });
  assert.equal(JSON.parse(command.stdout).verdict, 'verified');

  writeFileSync(join(cwd, 'client.ts'), CLIENT);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  await execa(process.execPath, [tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'client.ts'], { cwd });
  assert.equal((await execa(process.execPath, ['client.js'], { cwd, timeout: 120_000 })).stdout, 'verified');
  console.log(`ok: the command and the typed library work after npm install ${specifier}`);
}

const scratch = mkdtempSync(join(tmpdir(), 'hindsight-package-'));
try {
  const clone = join(scratch, 'clone');
  await snapshot(clone);
  await npm(clone, 'ci');
  assert.ok(existsSync(join(clone, 'dist/cli/main.js')), 'installing builds the command');
  const tarball = (await npm(clone, 'pack', '--silent', '--pack-destination', scratch)).stdout.replace(/^[^]*\n/, '');
  await tryInstalling(join(scratch, 'from-tarball'), join(scratch, tarball));
  await tryInstalling(join(scratch, 'from-git'), `git+${pathToFileURL(clone)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
