/** In bytes of a file, and in characters of a text. */
export const MAX_SOURCE_SIZE = 256 * 1024;

/** Levels of statements and expressions, through inlined calls. Every pass may recurse this deep. */
export const MAX_NESTING = 500;

/** Statements and expressions in all operations together, once helpers are inlined. */
export const MAX_INLINED_SIZE = 100_000;

export const MAX_TUPLE_SIZE = 100;

export const MAX_DIGITS = 100;

export const MAX_ARRAY_LENGTH = 1_048_576;
