import { MessageChannel } from 'node:worker_threads';
import { Channel } from './channel.js';
import type { Host, Job } from './job.js';
import { startWorker } from './start.js';

/** How long a job that is cut short may take to notice, before its thread is given up. */
const NOTICE_MS = 400;

/** The host's end of a worker thread. Whatever a job is computing, the host stays free to end it. */
export class Thread {
  private job?: Channel<Job>;
  private failure?: Error;
  private onIdle?: (isFit: boolean) => void;

  constructor(private readonly worker = startWorker()) {
    const fail = (error: Error): void => {
      this.failure ??= error;
      this.job?.close(this.failure);
      this.onIdle?.(false);
    };
    this.worker.on('error', fail).on('exit', () => fail(new Error('the worker thread ended')));
    worker.on('message', (state) => state === 'idle' && this.onIdle?.(true));
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  begin(host: Host): Channel<Job> {
    const { port1, port2 } = new MessageChannel();
    this.worker.postMessage(port2, [port2]);
    this.job = new Channel(port1);
    this.job.serve(host);
    return this.job;
  }

  /** Rejects the job's calls at once, and then says whether the thread is fit for another. */
  finish(reason: unknown): Promise<boolean> {
    this.job?.close(reason);
    this.job = undefined;
    return new Promise((resolve) => {
      if (this.failure) return resolve(false);
      const timer = setTimeout(resolve, NOTICE_MS, false);
      this.onIdle = (isFit) => {
        clearTimeout(timer);
        resolve(isFit);
      };
    });
  }

  async terminate(): Promise<void> {
    await this.worker.terminate();
  }
}
