import { CutOffError, MalformedError } from '../errors.ts';
import { enforceOnPart } from '../limits.ts';

/** JSON data whose numbers are of type `N`. */
export type Json<N = number> = null | boolean | string | N | Json<N>[] | JsonObject<N>;
export interface JsonObject<N = number> {
  [name: string]: Json<N> | undefined;
}

/** A number kept as its source text, for signatures that cover exactly how it was written. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export function isJsonObject<N = number>(value: Json<N> | undefined): value is JsonObject<N> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof JsonNumber);
}

export function asString(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** RFC 8259. A repeated name is an error, unless a format's own rule is that the last one wins. */
export function parseJson(text: string, repeats: 'refuse' | 'last-wins' = 'refuse'): Json {
  return new JsonParser(text, Number, repeats).document();
}

export function parseJsonKeepingNumbers(text: string): Json<JsonNumber> {
  return new JsonParser(text, (digits) => new JsonNumber(digits), 'refuse').document();
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const SPACE = /[ \t\r\n]*/y;
const QUOTE_OR_ESCAPE = /["\\]/g;
const WORDS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;

class JsonParser<N> {
  readonly #text: string;
  readonly #toNumber: (digits: string) => N;
  readonly #repeats: 'refuse' | 'last-wins';
  #at = 0;

  constructor(text: string, toNumber: (digits: string) => N, repeats: 'refuse' | 'last-wins') {
    this.#text = text;
    this.#toNumber = toNumber;
    this.#repeats = repeats;
  }

  document(): Json<N> {
    const value = this.#value(1);
    if (this.#peek() !== undefined) throw this.#unexpected();
    return value;
  }

  #value(depth: number): Json<N> {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first === '{' || first === '[') {
      enforceOnPart('jsonDepth', depth, 'A JSON document');
      this.#at++;
      return first === '{' ? this.#object(depth) : this.#array(depth);
    }
    for (const [word, value] of WORDS) if (this.#take(word)) return value;
    NUMBER.lastIndex = this.#at;
    const digits = NUMBER.exec(this.#text)?.[0];
    if (digits === undefined) throw this.#unexpected();
    this.#at += digits.length;
    return this.#toNumber(digits);
  }

  #object(depth: number): JsonObject<N> {
    const object: JsonObject<N> = {};
    if (this.#take('}')) return object;
    do {
      if (this.#peek() !== '"') throw this.#unexpected();
      const name = this.#string();
      if (this.#repeats === 'refuse' && Object.hasOwn(object, name)) {
        throw new MalformedError(`it names ${JSON.stringify(name.slice(0, 80))} twice`);
      }
      this.#expect(':');
      const value = this.#value(depth + 1);
      // Assigning to "__proto__" would change the object's prototype and hide the member.
      if (name !== '__proto__') object[name] = value;
      else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
    } while (this.#take(','));
    this.#expect('}');
    return object;
  }

  #array(depth: number): Json<N>[] {
    const array: Json<N>[] = [];
    if (this.#take(']')) return array;
    do array.push(this.#value(depth + 1));
    while (this.#take(','));
    this.#expect(']');
    return array;
  }

  #string(): string {
    const start = this.#at;
    QUOTE_OR_ESCAPE.lastIndex = start + 1;
    while (QUOTE_OR_ESCAPE.exec(this.#text)?.[0] === '\\') QUOTE_OR_ESCAPE.lastIndex++;
    this.#at = QUOTE_OR_ESCAPE.lastIndex || this.#text.length;
    try {
      return JSON.parse(this.#text.slice(start, this.#at)) as string;
    } catch {
      if (this.#at < this.#text.length) this.#at = start;
      throw this.#unexpected();
    }
  }

  #peek(): string | undefined {
    if (this.#text.charCodeAt(this.#at) <= 0x20) {
      SPACE.lastIndex = this.#at;
      SPACE.test(this.#text);
      this.#at = SPACE.lastIndex;
    }
    return this.#text[this.#at];
  }

  #take(token: string): boolean {
    this.#peek();
    const found = this.#text.startsWith(token, this.#at);
    if (found) this.#at += token.length;
    return found;
  }

  #expect(token: string): void {
    if (!this.#take(token)) throw this.#unexpected();
  }

  #unexpected(): MalformedError {
    if (this.#at >= this.#text.length) return new CutOffError('its JSON ends too early, as if it was cut off');
    const line = this.#text.slice(0, this.#at).split('\n').length;
    return new MalformedError(`it is not valid JSON at line ${line}`);
  }
}
