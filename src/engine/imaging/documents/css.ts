// A subset of CSS: enough to tell whether a picture is hidden, and how an inline SVG is painted. Supports selectors
// made of element names, classes and ids, joined by spaces or `>`. Other rules, and those under `@media` and the like,
// are ignored.
import { groupBy } from '../../collections.ts';
import { type PageElement, isHtml } from './html-tree.ts';

type Declarations = Map<string, string>;

/** One part of a selector, such as `div.note`: the keys that an element must have. */
interface Part {
  keys: string[];
  /** True if `>` follows this part, so that it must match the direct parent and not just any ancestor. */
  isParent: boolean;
}

interface Rule {
  /** From the last to the first. */
  parts: Part[];
  declarations: Declarations;
  specificity: number;
  order: number;
}

const PROPERTIES = /^(?:display|visibility|opacity|color|fill(?:-opacity|-rule)?|stroke(?:-opacity|-width)?)$/;
const KEY = /[.#]?[\w-]+|\*/g;
const COMMENT_OR_URL = /\/\*.*?(?:\*\/|$)|url\(\s*(?:"([^"]*)"?|'([^']*)'?|([^)]*))/gis;
const IMPORTANT = /\s*!\s*important$/i;

/** The address in each `url()` of a style sheet or a `style` attribute. */
export function urlsIn(css: string): string[] {
  return Array.from(css.matchAll(COMMENT_OR_URL), ([, double, single, bare]) =>
    (double ?? single ?? bare ?? '').replace(/\\\r?\n|\\(?=[^\da-f])/gi, ''),
  );
}

export class PageStyles {
  readonly #byKey: Map<string | undefined, Rule[]>;
  readonly #keys = new WeakMap<PageElement, Set<string>>();
  readonly #hidden = new WeakMap<PageElement, boolean>();

  constructor(sheets: readonly string[]) {
    const rules = sheets
      .flatMap((sheet) => [...blocksOf(sheet)])
      .flatMap(([selectors, body], order) => {
        const declarations = declarationsOf(body);
        return declarations.size > 0 ? selectors.split(',').flatMap((each) => ruleOf(each, declarations, order)) : [];
      });
    this.#byKey = groupBy(rules, ({ parts }) => parts[0]?.keys.at(-1));
  }

  /**
   * The declarations that the page's rules give an element. Pass its `style` attribute as `own` to include that too.
   */
  styleOf(element: PageElement, own = ''): Declarations {
    const rules = [...this.#keysOf(element)]
      .flatMap((key) => this.#byKey.get(key) ?? [])
      .filter(({ parts }) => this.#matches(element, parts, 0))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order);
    const all = [...rules.flatMap(({ declarations }) => [...declarations]), ...declarationsOf(own)];
    const important = all.filter(([, value]) => IMPORTANT.test(value));
    return new Map([...all, ...important].map(([property, value]) => [property, value.replace(IMPORTANT, '')]));
  }

  isHidden(element: PageElement): boolean {
    const unknown: PageElement[] = [];
    let above: PageElement | undefined = element;
    for (; above && !this.#hidden.has(above); above = above.parent) unknown.push(above);
    let hidden = !!above && !!this.#hidden.get(above);
    for (const each of unknown.reverse()) this.#hidden.set(each, (hidden ||= this.#hidesItself(each)));
    return hidden;
  }

  #hidesItself(element: PageElement): boolean {
    const { name, attributes } = element;
    const style = this.styleOf(element, attributes.get('style'));
    // Browsers apply `hidden` only to HTML elements.
    const isClosed = isHtml(element) && (attributes.has('hidden') || (name === 'dialog' && !attributes.has('open')));
    const display = style.get('display') ?? (isClosed ? 'none' : '');
    const isInvisible = /^(?:hidden|collapse)$/i.test(style.get('visibility') ?? '');
    return /^none$/i.test(display) || isInvisible || parseFloat(style.get('opacity') ?? '') <= 0;
  }

  #matches(element: PageElement, parts: readonly Part[], index: number): boolean {
    const keys = this.#keysOf(element);
    if (!parts[index]?.keys.every((key) => keys.has(key))) return false;
    const outer = parts[index + 1];
    if (!outer) return true;
    for (let ancestor = element.parent; ancestor; ancestor = outer.isParent ? undefined : ancestor.parent) {
      if (this.#matches(ancestor, parts, index + 1)) return true;
    }
    return false;
  }

  #keysOf(element: PageElement): Set<string> {
    let keys = this.#keys.get(element);
    if (!keys) {
      const { name, attributes } = element;
      const classes = (attributes.get('class') ?? '').split(/\s+/).map((word) => `.${word}`);
      keys = new Set(['*', name.toLowerCase(), `#${attributes.get('id') ?? ''}`, ...classes]);
      this.#keys.set(element, keys);
    }
    return keys;
  }
}

/** The selectors and the body of each rule at the top level. */
function* blocksOf(sheet: string): Generator<[selectors: string, body: string]> {
  const css = withoutCommentsAndUrls(sheet);
  let [depth, start, opening] = [0, 0, 0];
  for (const { index, 0: mark } of css.matchAll(/[{};]/g)) {
    if (mark === '{' && depth++ === 0) opening = index;
    if (mark === '}' && depth > 0 && --depth === 0) {
      const selectors = css.slice(start, opening);
      // Skip at-rules, and selectors with parentheses, inside which a comma does not separate selectors.
      if (!/[@(]/.test(selectors)) yield [selectors, css.slice(opening + 1, index)];
    }
    if (depth === 0) start = index + 1;
  }
}

/** Removes comments and URLs, since a data URI may hold any punctuation. Keeps `url(#id)` references. */
function withoutCommentsAndUrls(css: string): string {
  return css.replace(COMMENT_OR_URL, (found) =>
    /^url\(\s*["']?#/i.test(found) ? found : found.startsWith('/') ? ' ' : 'url(',
  );
}

function ruleOf(selector: string, declarations: Declarations, order: number): Rule[] {
  if (!/^[\w\s.#*>-]+$/.test(selector)) return [];
  const words = selector.replaceAll('>', ' > ').trim().split(/\s+/);
  const parts = words.flatMap((word, index) => {
    const keys = Array.from(word.match(KEY) ?? [], (key) => (/^[.#]/.test(key) ? key : key.toLowerCase()));
    return word === '>' ? [] : { keys, isParent: words[index + 1] === '>' };
  });
  const specificity = parts.flatMap(({ keys }) => keys).reduce((sum, key) => sum + specificityOf(key), 0);
  return [{ parts: parts.reverse(), declarations, specificity, order }];
}

function specificityOf(key: string): number {
  if (key.startsWith('#')) return 1e6;
  if (key.startsWith('.')) return 1e3;
  return key === '*' ? 0 : 1;
}

/** Parses the declarations of the properties in `PROPERTIES`. Skips values that use `var()`. */
function declarationsOf(body: string): Declarations {
  const declarations: Declarations = new Map();
  // What follows a brace belongs to a nested rule.
  for (const declaration of withoutCommentsAndUrls(body).split('{', 1).join('').split(';')) {
    const [name = '', value = ''] = declaration.split(':', 2).map((word) => word.trim());
    const property = name.toLowerCase();
    if (PROPERTIES.test(property) && value && !value.includes('var(')) declarations.set(property, value);
  }
  return declarations;
}
