import { execa, type ResultPromise } from 'execa';

const PIPED = { buffer: false, reject: false, stripFinalNewline: false } as const;

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  /** Changes to this process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

export interface GuardedProcess {
  readonly child: ResultPromise<typeof PIPED>;
  /** Resolves once the process is gone, with a phrase such as "exited with code 1". */
  readonly ended: Promise<string>;
  /** Kills the process and whatever it started. */
  kill(): void;
}

/**
 * Starts a process that cannot outlive this one. A busy solver does not notice that its input has closed, so a
 * shell waits on a pipe of ours and kills the solver's process group when the pipe closes. Windows ends a
 * process's children by itself.
 */
export function startGuarded({ file, args, env }: Command): GuardedProcess {
  const detached = process.platform !== 'win32';
  const child = execa(file, args, { ...PIPED, env, detached });
  const { pid } = child;
  const guard =
    detached && pid !== undefined
      ? execa('/bin/sh', ['-c', 'read _; kill -s KILL -- "-$0"', String(pid)], {
          stdio: ['pipe', 'ignore', 'ignore'],
          reject: false,
          detached,
        })
      : undefined;

  let killed = false;
  const kill = (): void => {
    if (killed || pid === undefined) return;
    killed = true;
    try {
      process.kill(detached ? -pid : pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
    guard?.kill('SIGKILL');
  };
  child.once('exit', kill);

  const ended = Promise.all([child, guard]).then(([{ code, signal, exitCode }]) => {
    if (pid === undefined) return `could not be started (${code === 'ENOENT' ? 'no such command' : code})`;
    return signal ? `was ended by ${signal}` : `exited with code ${exitCode ?? 0}`;
  });
  return { child, ended, kill };
}
