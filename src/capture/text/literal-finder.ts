/** Only ASCII is searched for. Every other character is given this code, which no literal has. */
const NON_ASCII_CODE = 0;

/**
 * Finds any of hundreds of literals in one pass, with one step for each character (the Aho-Corasick algorithm). A
 * regular expression would try every alternative at every character.
 */
export class LiteralFinder<T> {
  /**
   * A state stands for the longest prefix of a literal that the text so far ends with. `nextState[state * 128 + code]`
   * is the state after one more character.
   */
  private readonly nextState: Uint16Array;
  /** For each state, the values of the literals that end there. */
  private readonly valuesByState: T[][] = [[]];
  /** By state: 1 if a literal ends there, and otherwise 0. */
  private readonly isMatch: Uint8Array;

  constructor(literals: readonly (readonly [literal: string, value: T])[]) {
    const size = literals.reduce((sum, [{ length }]) => sum + length, 1);
    if (size > 0xffff) throw new Error('The literals have more states than fit in 16 bits.');
    this.nextState = new Uint16Array(size * 128);
    const children: number[][] = [[]];
    for (const [literal, value] of literals) {
      let state = 0;
      for (let at = 0; at < literal.length; at++) {
        const code = literal.charCodeAt(at);
        if (this.nextState[state * 128 + code] === 0) {
          this.nextState[state * 128 + code] = this.valuesByState.push([]) - 1;
          children[state].push(code);
          children.push([]);
        }
        state = this.nextState[state * 128 + code];
      }
      this.valuesByState[state].push(value);
    }
    this.addFallbacks(children);
    this.isMatch = Uint8Array.from(this.valuesByState, ({ length }) => Number(length > 0));
  }

  /** The offset of the last byte of the first literal from `start` on, or -1. */
  indexIn(bytes: Uint8Array, start: number): number {
    const { nextState, isMatch } = this;
    let state = 0;
    for (let at = start; at < bytes.length; at++) {
      const code = bytes[at];
      state = nextState[(state << 7) | (code < 128 ? code : NON_ASCII_CODE)];
      if (isMatch[state] === 1) return at;
    }
    return -1;
  }

  /** The values of all the literals in the text. */
  allIn(text: string): Set<T> {
    const { nextState, isMatch } = this;
    const found = new Set<T>();
    let state = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      state = nextState[(state << 7) | (code < 128 ? code : NON_ASCII_CODE)];
      if (isMatch[state] === 1) for (const value of this.valuesByState[state]) found.add(value);
    }
    return found;
  }

  /**
   * A state's fallback is the longest shorter state that its text ends with. For a character that continues no literal,
   * a state goes where its fallback would go. `children` has, by state, the character codes that do continue a literal.
   */
  private addFallbacks(children: readonly number[][]): void {
    const { nextState, valuesByState } = this;
    const queue = children[0].map((code) => ({ state: nextState[code], fallback: 0 }));
    for (const { state, fallback } of queue) {
      const own = children[state].map((code) => ({ code, child: nextState[state * 128 + code] }));
      nextState.copyWithin(state * 128, fallback * 128, (fallback + 1) * 128);
      valuesByState[state].push(...valuesByState[fallback]);
      for (const { code, child } of own) {
        queue.push({ state: child, fallback: nextState[fallback * 128 + code] });
        nextState[state * 128 + code] = child;
      }
    }
  }
}

/** One part of a pattern: an escape, a class, or a single character, with its quantifier if it has one. */
const TOKEN = /(\\.|\[(?:\\.|[^\]\\])*\]|[^])([?*+]\??|\{[\d,]+\}\??)?/g;

/** For each alternative of the pattern, the longest text outside its groups that every match of it contains. */
export function literalsOf({ source }: RegExp): string[] {
  const alternatives = [['']];
  let depth = 0;
  for (const [, atom, quantifier] of source.matchAll(TOKEN)) {
    const runs = alternatives[alternatives.length - 1];
    const isLiteral = depth === 0 && !quantifier && /^(?:\\\W|[^\\[()|.^$])$/.test(atom);
    depth += Number(atom === '(') - Number(atom === ')');
    if (atom === '|' && depth === 0) alternatives.push(['']);
    else if (isLiteral) runs[runs.length - 1] += atom.slice(-1);
    else runs.push('');
  }
  const literals = alternatives.map((runs) => runs.reduce((a, b) => (b.length > a.length ? b : a)));
  if (literals.includes('')) throw new Error(`An alternative of ${source} has no literal outside its groups.`);
  return literals;
}
