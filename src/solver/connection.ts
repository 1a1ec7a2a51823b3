import { type Command, startGuarded } from './process.js';
import { END_OF_REPLY, END_OF_REQUEST, REPORTED_ERROR } from './protocol.js';
import { type Solver, SolverError } from './solver.js';

const QUOTED_LENGTH = 500;
const LONGEST_REPLY = 2 ** 27;

export interface Connection extends Solver {
  hasFailed(): boolean;
}

interface Waiter {
  resolve(reply: string): void;
  reject(reason: unknown): void;
}

/** Talks SMT-LIB to a process over its standard streams. After any failure, every call rejects. */
export function connect(name: string, command: Command, signal?: AbortSignal): Connection {
  const { child, ended, kill } = startGuarded(command);
  const waiting: Waiter[] = [];
  let failure: { readonly reason: unknown } | undefined;
  let output = '';
  let complaints = '';

  function fail(reason: unknown): void {
    if (failure) return;
    failure = { reason };
    signal?.removeEventListener('abort', abort);
    kill();
    for (const waiter of waiting.splice(0)) waiter.reject(reason);
  }
  const abort = (): void => fail(signal?.reason);
  const blame = (problem: string): void => fail(new SolverError(`${name} ${problem}`));

  function receive(chunk: string): void {
    output += chunk;
    while (!failure) {
      const end = END_OF_REPLY.exec(output);
      const reply = end ? output.slice(0, end.index) : output;
      // Z3 carries on after an error and still prints a verdict, which must not be believed.
      const error = REPORTED_ERROR.exec(reply);
      if (error) return blame(`reported ${reply.slice(error.index, error.index + QUOTED_LENGTH).trim()}`);
      if (!end) return output.length > LONGEST_REPLY ? blame('printed without end') : undefined;
      output = output.slice(end.index + end[0].length);
      const waiter = waiting.shift();
      if (!waiter) return blame('answered without being asked');
      waiter.resolve(reply);
    }
  }

  child.stdout.setEncoding('utf8').on('data', receive);
  child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
    const error = REPORTED_ERROR.exec(complaints + chunk);
    if (error) blame(`reported ${error[0].slice(0, QUOTED_LENGTH).trim()}`);
    complaints = (complaints + chunk).slice(-QUOTED_LENGTH);
  });
  void ended.then((how) => blame(complaints.trim() ? `${how}: ${complaints.trim()}` : how));
  if (signal?.aborted) abort();
  else signal?.addEventListener('abort', abort);

  return {
    name,
    hasFailed: () => failure !== undefined,
    send: (commands) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure.reason);
        waiting.push({ resolve, reject });
        child.stdin.write(commands + END_OF_REQUEST);
      }),
    async close() {
      blame('was closed');
      await ended;
    },
  };
}
