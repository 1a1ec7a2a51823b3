import { stubModule, trampolineModule } from './trampolines.js';

const TRAMPOLINE = /^invoke_([vijfd][ijfd]*)$/;
const THROWERS = ['__cxa_throw', '__cxa_rethrow', '__resumeException'];

type Callable = (...args: number[]) => unknown;

const instantiate = (bytes: BufferSource, imports: WebAssembly.Imports = {}): WebAssembly.Exports =>
  new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports;

/** Instantiates an Emscripten module, with trampolines in WebAssembly where the engine can catch exceptions there. */
export function link(module: WebAssembly.Module, imports: WebAssembly.Imports): WebAssembly.Instance {
  const env = { ...imports.env };
  const signatures = Object.keys(env).flatMap((name) => TRAMPOLINE.exec(name)?.[1] ?? []);
  const trampolines = trampolineModule(signatures);
  if (signatures.length === 0 || !WebAssembly.validate(trampolines)) return new WebAssembly.Instance(module, imports);

  const stubs = instantiate(stubModule(signatures));
  for (const signature of signatures) env[`invoke_${signature}`] = stubs[signature]!;

  // Only C++ exceptions may be handed back to Z3. Anything else, such as running out of memory, ends the process.
  let unwinding = false;
  for (const name of THROWERS) {
    const thrower = env[name] as Callable;
    env[name] = (...args: number[]) => {
      unwinding = true;
      return thrower(...args);
    };
  }

  const instance = new WebAssembly.Instance(module, { ...imports, env });
  const { emscripten_stack_get_current: stackTop, __indirect_function_table: functions } = instance.exports;
  function recover(savedTop: number): boolean {
    if (!unwinding) return false;
    unwinding = false;
    (instance.exports._emscripten_stack_restore as Callable)(savedTop);
    (instance.exports.setThrew as Callable)(1, 0);
    return true;
  }
  instantiate(trampolines, { host: { stackTop: stackTop!, recover, slots: stubs.slots!, functions: functions! } });
  return instance;
}
