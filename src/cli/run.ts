import { OutputError } from '../emit/output.js';
import { check, emit, explain, type RunOptions, verify } from '../index.js';
import { jsonLine, toJson } from '../report/json.js';
import { type AnyResult, EXIT_CODES, NO_STATS, type RunCode, runError, type Verdict } from '../report/result.js';
import { harmless } from '../report/style.js';
import { type Invocation, readArguments, type Request } from './arguments.js';
import { claimPage, writePage } from './page-file.js';
import { outputStyle, ProgressLine } from './terminal.js';

function refusal(file: string, code: RunCode, problem: string): AnyResult {
  return { file, verdict: 'bad-input', diagnostics: [runError(code, problem)], obligations: [], stats: NO_STATS };
}

async function verifyToPage(path: string, page: string, options: Invocation['options']): Promise<AnyResult> {
  let result: AnyResult | undefined;
  try {
    claimPage(page, path);
    const explained = await verify(path, { ...options, explain: true });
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

function perform({ command, options, html }: Invocation, path: string, control: RunOptions): Promise<AnyResult> {
  const all = { ...options, ...control };
  if (command === 'check') return check(path, all);
  if (command === 'explain') return explain(path, all);
  if (command === 'emit') return emit(path, { ...all, out: options.out ?? '' });
  return html === undefined ? verify(path, all) : verifyToPage(path, html, all);
}

/** The time that Node and the command took to load belongs to the first file. */
function withLoadingTime(result: AnyResult, loading: number): AnyResult {
  const { seconds, phases } = result.stats;
  const withLoading = { ...phases, 'start-up': (phases['start-up'] ?? 0) + loading };
  return { ...result, stats: { ...result.stats, seconds: seconds + loading, phases: withLoading } };
}

async function runAll(invocation: Invocation, signal: AbortSignal): Promise<number> {
  const verdicts: Verdict[] = [];
  for (const path of invocation.paths) {
    const loading = verdicts.length === 0 ? process.uptime() : 0;
    const progress = new ProgressLine(path);
    const performed = perform(invocation, path, { signal, onProgress: progress.update });
    const result = withLoadingTime(await performed.finally(() => progress.clear()), loading);
    if (process.env.HINDSIGHT_DEBUG && result.cause) console.error(result.cause);
    verdicts.push(result.verdict);
    if (invocation.json) {
      process.stdout.write(jsonLine(toJson(result)));
      continue;
    }
    const { renderResult, renderTally } = await import('../report/terminal.js');
    process.stdout.write(renderResult(result, outputStyle(invocation.color), invocation.stats));
    if (invocation.paths.length === 1) continue;
    process.stdout.write(verdicts.length < invocation.paths.length ? '\n' : `\n${renderTally(verdicts)}`);
  }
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
export async function run(args: readonly string[], signal: AbortSignal): Promise<number> {
  const request = readArguments(args);
  if (request.kind === 'misuse') return reportMisuse(request);
  if (request.kind === 'run') return runAll(request.invocation, signal);
  process.stdout.write(`${request.text}\n`);
  return 0;
}
