import type { Worker } from 'node:worker_threads';
import { check } from '../api/check.js';
import { emit } from '../api/emit.js';
import { explain } from '../api/explain.js';
import type { Input, RunOptions } from '../api/options.js';
import { resourcesOf } from '../api/resources.js';
import { pathOf } from '../api/validate.js';
import { verify } from '../api/verify.js';
import { Workspace } from '../api/workspace.js';
import { OutputError } from '../emit/output.js';
import { jsonLine, toJson } from '../report/json.js';
import { type AnyResult, EXIT_CODES, NO_STATS, type RunCode, runError, type Verdict } from '../report/result.js';
import { harmless } from '../report/style.js';
import { Thread } from '../worker/thread.js';
import { type Invocation, readArguments, type Request, STANDARD_INPUT } from './arguments.js';
import { cacheDirectory, readStandardInput } from './environment.js';
import { claimPage, writePage } from './page-file.js';
import { outputStyle, ProgressLine } from './terminal.js';
import { watch } from './watch.js';

function refusal(file: string, code: RunCode, problem: string): AnyResult {
  return { file, verdict: 'bad-input', diagnostics: [runError(code, problem)], obligations: [], stats: NO_STATS };
}

async function verifyToPage(
  input: Input,
  path: string,
  page: string,
  options: Invocation['options'],
): Promise<AnyResult> {
  let result: AnyResult | undefined;
  try {
    claimPage(page, path);
    const explained = await verify(input, { ...options, explain: true });
    // The proof goes on the page only.
    result = { ...explained, explanation: undefined };
    const { renderPage } = await import('../report/html/page.js');
    const { pageInput } = await import('../report/page-input.js');
    if (result.source) writePage(page, path, renderPage(pageInput(explained, result.source)));
    return result;
  } catch (error) {
    if (!(error instanceof OutputError)) throw error;
    if (!result) return refusal(path, 'output', error.message);
    return { ...result, verdict: 'error', diagnostics: [...result.diagnostics, runError('output', error.message)] };
  }
}

async function perform(
  invocation: Invocation,
  path: string,
  control: RunOptions & { signal: AbortSignal },
): Promise<AnyResult> {
  const { command, options, html, cache = true, json } = invocation;
  if (command === 'check') return check(path, { ...options, ...control });
  const all = { ...options, ...control, cache: cache && cacheDirectory() };
  const input = path === STANDARD_INPUT ? { file: path, text: await readStandardInput(control.signal) } : path;
  // On a terminal, the SMT-LIB would push the countermodel off the screen.
  if (command === 'explain') return explain(input, { ...all, smt: options.smt ?? (json || !process.stdout.isTTY) });
  if (command === 'emit') return emit(input, { ...all, out: options.out ?? '' });
  return html === undefined ? verify(input, all) : verifyToPage(input, pathOf(path), html, all);
}

/** The time that Node and the command took to load belongs to the first file. */
function withLoadingTime(result: AnyResult, loading: number): AnyResult {
  const { seconds, phases } = result.stats;
  const withLoading = { ...phases, 'start-up': (phases['start-up'] ?? 0) + loading };
  return { ...result, stats: { ...result.stats, seconds: seconds + loading, phases: withLoading } };
}

async function runAll(invocation: Invocation, signal: AbortSignal, workspace: Workspace): Promise<number> {
  const { paths, json, options } = invocation;
  let loading = process.uptime();

  async function runOne(path: string, stopping: AbortSignal): Promise<AnyResult> {
    const progress = new ProgressLine(path);
    const performed = perform(invocation, path, { signal: stopping, onProgress: progress.update, workspace });
    const result = withLoadingTime(await performed.finally(() => progress.clear()), loading);
    loading = 0;
    if (process.env.HINDSIGHT_DEBUG && result.cause) console.error(result.cause);
    if (json) process.stdout.write(jsonLine(toJson(result)));
    else {
      const { renderResult } = await import('../report/terminal.js');
      const gap = paths.length > 1 || invocation.watch ? '\n' : '';
      process.stdout.write(renderResult(result, outputStyle(invocation.color), invocation.stats) + gap);
    }
    return result;
  }

  if (invocation.watch) {
    const onIdle = (): void => void (json || process.stderr.write('Waiting for a change; Ctrl-C ends this.\n\n'));
    return watch(paths.map(pathOf), options.includePaths?.map(pathOf) ?? [], { run: runOne, onIdle }, signal);
  }
  const verdicts: Verdict[] = [];
  for (const path of paths) verdicts.push((await runOne(path, signal)).verdict);
  if (paths.length > 1 && !json) process.stdout.write((await import('../report/terminal.js')).renderTally(verdicts));
  return Math.max(...verdicts.map((verdict) => EXIT_CODES[verdict]));
}

function reportMisuse({ problem, paths, json }: Request & { kind: 'misuse' }): number {
  process.stderr.write(`hindsight: ${harmless(problem)}\nSee 'hindsight --help'.\n`);
  if (json)
    for (const path of paths.length > 0 ? paths : [''])
      process.stdout.write(jsonLine(toJson(refusal(path, 'usage', problem))));
  return EXIT_CODES['bad-input'];
}

/** Runs a command line, and resolves with its exit code. */
export async function run(args: readonly string[], signal: AbortSignal, worker?: Worker): Promise<number> {
  const workspace = new Workspace();
  const resources = resourcesOf(workspace)!;
  if (worker) resources.adopt(new Thread(worker), 'prover');
  try {
    const request = readArguments(args);
    if (request.kind === 'misuse') return reportMisuse(request);
    if (request.kind === 'print') {
      process.stdout.write(`${request.text}\n`);
      return 0;
    }
    resources.isForOneCall = request.invocation.paths.length === 1 && !request.invocation.watch;
    return await runAll(request.invocation, signal, workspace);
  } finally {
    await workspace.close();
  }
}
