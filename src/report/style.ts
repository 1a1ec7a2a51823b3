export interface Style {
  readonly color: boolean;
  /** In columns. */
  readonly width: number;
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Tint = keyof typeof CODES;

export function paint({ color }: Pick<Style, 'color'>, tint: Tint, text: string): string {
  return color ? `\x1b[${CODES[tint]}m${text}\x1b[0m` : text;
}

/** Control characters, line separators, and the marks that reverse the direction of text. */
export const CONTROLS = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** The user's text on one line, unable to steer a terminal. Its length is unchanged. */
export function harmless(text: string): string {
  return text.replace(CONTROLS, (character) => (character === '\t' || character === '\n' ? ' ' : '\ufffd'));
}

export const count = (amount: number, noun: string, plural = `${noun}s`): string =>
  `${amount} ${amount === 1 ? noun : plural}`;
