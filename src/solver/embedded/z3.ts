import { createRequire } from 'node:module';

/** The part of Z3's Emscripten module that we use. Numbers are addresses in `HEAPU8`. */
interface Z3Module {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_global_param_set(name: number, value: number): void;
  _Z3_mk_config(): number;
  _Z3_mk_context(config: number): number;
  _Z3_eval_smtlib2_string(context: number, commands: number): number;
}

/** Loads Z3 without the package's own API, and returns a function from commands to what they print. */
export async function loadZ3(parameters: readonly string[]): Promise<(commands: Uint8Array) => Uint8Array> {
  const require = createRequire(import.meta.url);
  const initialise = require('z3-solver/build/z3-built.js') as (options: object) => Promise<Z3Module>;
  const z3 = await initialise({});

  // The package's wrappers pass strings on the WebAssembly stack, which a long script overflows.
  function store(text: Uint8Array): number {
    const address = z3._malloc(text.length + 1) >>> 0;
    z3.HEAPU8.set(text, address);
    z3.HEAPU8[address + text.length] = 0;
    return address;
  }

  for (const parameter of parameters) {
    const [name = '', value = ''] = parameter.split('=');
    z3._Z3_global_param_set(store(Buffer.from(name)), store(Buffer.from(value)));
  }
  const context = z3._Z3_mk_context(z3._Z3_mk_config());
  z3._set_noop_error_handler(context);

  return (commands) => {
    const address = store(commands);
    const reply = z3._Z3_eval_smtlib2_string(context, address) >>> 0;
    z3._free(address);
    return z3.HEAPU8.slice(reply, z3.HEAPU8.indexOf(0, reply));
  };
}
