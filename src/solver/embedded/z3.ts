import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { link } from './link.js';
import { WARM_UP } from './warm-up.js';

// Most of Z3 never runs, so V8 need neither compile nor validate it up front. The large budget keeps the optimising
// compiler to the hottest functions, since it competes with the other solver for a core.
const V8_FLAGS = '--wasm-lazy-compilation --wasm-lazy-validation --wasm-tiering-budget=300000000';

export interface EmbeddedZ3 {
  /** From commands to what they print. */
  evaluate(commands: Uint8Array): Uint8Array;
  /** Unlike SMT-LIB's `reset`, this leaves no option or numbering of terms behind to sway later answers. */
  renew(): void;
}

/** The part of Z3's Emscripten module that we use. Numbers are addresses in `HEAPU8`. */
interface Z3Module {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_global_param_set(name: number, value: number): void;
  _Z3_global_param_reset_all(): void;
  _Z3_del_config(config: number): void;
  _Z3_del_context(context: number): void;
  _Z3_mk_config(): number;
  _Z3_mk_context(config: number): number;
  _Z3_eval_smtlib2_string(context: number, commands: number): number;
}

/** Reads a module up to the custom sections at its end, which hold megabytes of function names. */
function readModule(path: string): Uint8Array<ArrayBuffer> {
  const file = openSync(path, 'r');
  const { size } = fstatSync(file);
  const header = Buffer.alloc(6);
  let needed = 8;
  for (let at = needed; at < size;) {
    readSync(file, header, 0, header.length, at);
    let [length, used] = [0, 0];
    do length += (header[++used]! & 0x7f) * 128 ** (used - 1);
    while (header[used]! & 0x80);
    at += 1 + used + length;
    if (header[0] !== 0) needed = at;
  }
  const bytes = Buffer.allocUnsafeSlow(needed);
  const count = readSync(file, bytes, 0, needed, 0);
  closeSync(file);
  return bytes.subarray(0, count);
}

/** Loads Z3 without the package's own API. This relies on the package's internals, so its version is pinned. */
export async function loadZ3(parameters: readonly string[]): Promise<EmbeddedZ3> {
  const require = createRequire(import.meta.url);
  const initialise = require('z3-solver/build/z3-built.js') as (options: object) => Promise<Z3Module>;
  setFlagsFromString(V8_FLAGS);
  const module = new WebAssembly.Module(readModule(require.resolve('z3-solver/build/z3-built.wasm')));
  const z3 = await initialise({
    instantiateWasm: (imports: WebAssembly.Imports, receive: (...loaded: readonly object[]) => unknown) =>
      receive(link(module, imports), module),
  });

  // The package's wrappers pass strings on the WebAssembly stack, which a long script overflows.
  function store(text: Uint8Array): number {
    const address = z3._malloc(text.length + 1) >>> 0;
    z3.HEAPU8.set(text, address);
    z3.HEAPU8[address + text.length] = 0;
    return address;
  }

  const settings = parameters.map((parameter) => parameter.split('=').map((text) => store(Buffer.from(text))));
  let context = 0;

  function renew(): void {
    if (context !== 0) z3._Z3_del_context(context);
    z3._Z3_global_param_reset_all();
    for (const [name, value] of settings) z3._Z3_global_param_set(name!, value!);
    const config = z3._Z3_mk_config();
    context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(context);
  }

  function evaluate(commands: Uint8Array): Uint8Array {
    const address = store(commands);
    const reply = z3._Z3_eval_smtlib2_string(context, address) >>> 0;
    z3._free(address);
    return z3.HEAPU8.slice(reply, z3.HEAPU8.indexOf(0, reply));
  }

  renew();
  evaluate(Buffer.from(WARM_UP));
  renew();
  return { evaluate, renew };
}
