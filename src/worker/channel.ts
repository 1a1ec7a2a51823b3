// Calls between two threads. Each end serves the methods of one object, and calls those of the other end's.
import type { MessagePort } from 'node:worker_threads';
import { SolverError } from '../solver/solver.js';

type Method = (...args: never[]) => unknown;
type Methods<Served> = { [Name in keyof Served]: Served[Name] extends Method ? Served[Name] : never };

/** An error loses its class on the way, and anything else that is thrown may not be fit to send. */
interface Thrown {
  readonly message: string;
  readonly stack?: string;
  readonly bySolver: boolean;
}

type Packet =
  /** With no `id`, nobody waits for an answer. */
  | { readonly id?: number; readonly method: string; readonly args: unknown[] }
  | { readonly id: number; readonly value?: unknown; readonly thrown?: Thrown };

function pack(error: unknown): Thrown {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { message, stack, bySolver: error instanceof SolverError };
}

const unpack = ({ message, stack, bySolver }: Thrown): Error =>
  Object.assign(bySolver ? new SolverError(message) : new Error(message), { stack });

export class Channel<Remote> {
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(reason: unknown): void }>();
  private lastId = 0;
  private closed?: { readonly reason: unknown };

  constructor(private readonly port: MessagePort) {}

  serve(local: object): void {
    this.port.on('message', (packet: Packet) => {
      if (this.closed) return;
      if ('method' in packet) return void this.answer(local, packet);
      const waiter = this.waiting.get(packet.id);
      this.waiting.delete(packet.id);
      if (packet.thrown) waiter?.reject(unpack(packet.thrown));
      else waiter?.resolve(packet.value);
    });
  }

  call<Name extends keyof Remote>(
    method: Name,
    ...args: Parameters<Methods<Remote>[Name]>
  ): Promise<Awaited<ReturnType<Methods<Remote>[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.closed) return reject(this.closed.reason);
      const id = ++this.lastId;
      this.port.postMessage({ id, method, args });
      this.waiting.set(id, { resolve, reject });
    });
  }

  /** A call whose outcome is of no interest. */
  tell<Name extends keyof Remote>(method: Name, ...args: Parameters<Methods<Remote>[Name]>): void {
    this.port.postMessage({ method, args });
  }

  /** Rejects the calls that wait, and all later ones. */
  close(reason: unknown): void {
    this.closed ??= { reason };
    this.port.close();
    for (const waiter of this.waiting.values()) waiter.reject(reason);
    this.waiting.clear();
  }

  private async answer(local: object, { id, method, args }: Extract<Packet, { method: string }>): Promise<void> {
    try {
      const value: unknown = await Reflect.apply(Reflect.get(local, method), local, args);
      if (id !== undefined) this.port.postMessage({ id, value });
    } catch (error) {
      if (id !== undefined) this.port.postMessage({ id, thrown: pack(error) });
    }
  }
}
