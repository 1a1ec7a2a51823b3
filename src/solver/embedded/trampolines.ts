// Emscripten makes every call that could throw through a JavaScript function, `invoke_SIGNATURE`, and Z3 spends much
// of its time crossing that boundary. This assembles the same functions in WebAssembly.

type Bytes = readonly number[];

const I32 = 0x7f;
const FUNCTION_TABLE = 0x70;
/** For each letter of a signature: its value type, and the code that pushes a zero. */
const LETTERS: Readonly<Record<string, { type: Bytes; zero: Bytes }>> = {
  v: { type: [], zero: [] },
  i: { type: [I32], zero: [0x41, 0] },
  j: { type: [0x7e], zero: [0x42, 0] },
  f: { type: [0x7d], zero: [0x43, 0, 0, 0, 0] },
  d: { type: [0x7c], zero: [0x44, 0, 0, 0, 0, 0, 0, 0, 0] },
};
const SECTION = { type: 1, import: 2, function: 3, table: 4, export: 7, element: 9, code: 10 };
const KIND = { function: 0, table: 1 };
const NO_RESULT = 0x40;
const OP = {
  if: 0x04,
  try: 0x06,
  rethrow: 0x09,
  end: 0x0b,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  catchAll: 0x19,
  get: 0x20,
  set: 0x21,
  constant: 0x41,
  isZero: 0x45,
};

/** LEB128 that reads the same whether it is taken as signed or unsigned. */
const number = (value: number): Bytes => (value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...number(value >> 7)]);
const sized = (bytes: Bytes): Bytes => [...number(bytes.length), ...bytes];
const vector = (items: readonly Bytes[]): Bytes => [...number(items.length), ...items.flat()];
const name = (text: string): Bytes => sized([...Buffer.from(text)]);
const section = (id: number, items: readonly Bytes[]): Bytes => [id, ...sized(vector(items))];
const pushLocals = (from: number, to: number): Bytes =>
  Array.from({ length: to - from }, (_, index) => [OP.get, from + index]).flat();

/** A signature is the result's letter and then one for each parameter. */
function functionType(signature: string): Bytes {
  const [result = [], ...parameters] = [...signature].map((letter) => LETTERS[letter]!.type);
  return [0x60, ...vector(parameters), ...sized(result)];
}

/** A trampoline takes a function pointer before that function's own arguments. */
const trampolineType = (signature: string): Bytes => functionType(`${signature[0]}i${signature.slice(1)}`);

const assemble = (...sections: readonly Bytes[]): Uint8Array<ArrayBuffer> =>
  Uint8Array.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(...sections));

/**
 * Z3 imports the trampolines, and they need its function table. So Z3 imports these stubs, which it exports under the
 * signatures' names and which jump through its table `slots`.
 */
export function stubModule(signatures: readonly string[]): Uint8Array<ArrayBuffer> {
  const indices = signatures.map((_, index) => number(index));
  const bodies = signatures.map((signature, index) => {
    const jump = [OP.constant, ...number(index), OP.callIndirect, ...number(index), 0];
    return sized([0, ...pushLocals(0, signature.length), ...jump, OP.end]);
  });
  const exports = signatures.map((signature, index) => [...name(signature), KIND.function, ...number(index)]);
  return assemble(
    section(SECTION.type, signatures.map(trampolineType)),
    section(SECTION.function, indices),
    section(SECTION.table, [[FUNCTION_TABLE, 0, ...number(signatures.length)]]),
    section(SECTION.export, [...exports, [...name('slots'), KIND.table, 0]]),
    section(SECTION.code, bodies),
  );
}

/**
 * Fills `host.slots` with trampolines into `host.functions`. Each notes `host.stackTop()`, and if its callee throws,
 * passes that to `host.recover`, which answers whether the exception is now handled.
 */
export function trampolineModule(signatures: readonly string[]): Uint8Array<ArrayBuffer> {
  const [stackTop, recover, importedFunctions] = [0, 1, 2];
  const [slots, functions] = [0, 1];
  const ownType = (index: number): Bytes => number(importedFunctions + 2 * index);
  const calleeType = (index: number): Bytes => number(importedFunctions + 2 * index + 1);
  const host = (field: string, ...description: Bytes): Bytes => [...name('host'), ...name(field), ...description];

  const bodies = signatures.map((signature, index) => {
    const savedTop = signature.length;
    const locals = vector([[1, I32]]);
    const save = [OP.call, stackTop, OP.set, savedTop];
    const call = [...pushLocals(1, signature.length), OP.get, 0, OP.callIndirect, ...calleeType(index), functions];
    const handle = [OP.get, savedTop, OP.call, recover, OP.isZero, OP.if, NO_RESULT, OP.rethrow, 1, OP.end];
    const guarded = [OP.try, NO_RESULT, ...call, OP.return, OP.catchAll, ...handle, OP.end];
    return sized([...locals, ...save, ...guarded, ...LETTERS[signature[0]!]!.zero, OP.end]);
  });
  const types = signatures.flatMap((signature) => [trampolineType(signature), functionType(signature)]);
  const declarations = signatures.map((_, index) => ownType(index));
  const contents = vector(signatures.map((_, index) => number(importedFunctions + index)));
  return assemble(
    section(SECTION.type, [functionType('i'), functionType('ii'), ...types]),
    section(SECTION.import, [
      host('stackTop', KIND.function, stackTop),
      host('recover', KIND.function, recover),
      host('slots', KIND.table, FUNCTION_TABLE, 0, 0),
      host('functions', KIND.table, FUNCTION_TABLE, 0, 0),
    ]),
    section(SECTION.function, declarations),
    section(SECTION.element, [[slots, OP.constant, 0, OP.end, ...contents]]),
    section(SECTION.code, bodies),
  );
}
