// A worker thread. Each port that it is sent is one job, which lasts until the host closes the port.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { Channel } from './channel.js';
import { type Host, Job } from './job.js';

// A job that is cut short leaves queries that nobody awaits. A failure that matters reaches the host through a call.
process.on('unhandledRejection', () => undefined);

parentPort!.on('message', (port: MessagePort) => {
  const controller = new AbortController();
  const host = new Channel<Host>(port);
  host.serve(new Job(host, controller.signal));
  port.once('close', () => {
    controller.abort();
    host.close(controller.signal.reason);
    setImmediate(() => parentPort!.postMessage('idle'));
  });
});
parentPort!.postMessage('loaded');
