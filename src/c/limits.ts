export const MAX_INCLUDE_DEPTH = 64;

/** Tokens read from all files and made by all macros together. */
export const MAX_TOKENS = 1_000_000;

/** Characters in a token that `#` or `##` makes. */
export const MAX_TOKEN_LENGTH = 10_000;

/** Levels of brackets, operators, statements, macro arguments, types and calls. */
export const MAX_DEPTH = 200;

/** Instructions in one function, or in one operation once its calls are inlined. */
export const MAX_INSTRUCTIONS = 50_000;

export const MAX_SET_UP_STEPS = 1_000_000;

/** Elements of an array that operations use, and scalars in a struct that is copied. */
export const MAX_ELEMENTS = 65_536;
export const MAX_COPIED = 256;

/** Members of a struct, with those of its members. */
export const MAX_PARTS = 2_000;
