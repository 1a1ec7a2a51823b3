import type { AnyResult, Message } from './result.js';
import { CONTROLS } from './style.js';

const START_OF_FILE = { line: 1, column: 1 };

const milliseconds = (seconds: number): number => Math.round(seconds * 1000) / 1000;

function flatten({ code, reason, severity, message, span, notes, counterexample }: Message): object {
  return {
    code,
    reason,
    severity,
    message,
    file: span?.source?.file,
    ...(span?.start ?? START_OF_FILE),
    endLine: span?.end.line,
    endColumn: span?.end.column,
    notes: notes?.map((note) => ({ message: note.message, file: note.span?.source?.file, ...note.span?.start })),
    counterexample,
  };
}

/** One line of JSON. Characters that a terminal or a line splitter would act on are escaped. */
export function jsonLine(value: object): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value).replace(CONTROLS, escape)}\n`;
}

/** What `--json` prints of a result. */
export function toJson(result: AnyResult): object {
  const { file, verdict, counterexample, search, inferred, written, directory, stats } = result;
  const phases = Object.entries(stats.phases).map(([phase, seconds]) => [phase, milliseconds(seconds)] as const);
  return {
    file,
    verdict,
    specification: result.specification,
    assumptions: result.assumptions,
    progress: result.progress,
    annotationsIgnored: result.annotationsIgnored,
    included: result.included?.map(({ file }) => file),
    leftOut: result.leftOut,
    diagnostics: result.diagnostics.map(flatten),
    counterexample,
    search: search && { searched: search.searched, sampled: search.sampled, timedOut: search.timedOut },
    inferred,
    explanation: result.explanation,
    atLine: result.atLine,
    condition: result.condition,
    written,
    directory,
    conditions: directory === undefined ? undefined : result.obligations,
    stats: { ...stats, seconds: milliseconds(stats.seconds), phases: Object.fromEntries(phases) },
  };
}
